import { existsSync, statSync } from 'node:fs';
import { packagePath } from '../files/package-path.js';

/** The user's file if there is one, else the bundled example of that name, such as `demo` or `papers/dfr`. */
export function findScenario(name: string): string {
  if (existsSync(name) && !statSync(name).isDirectory()) return name;
  const example = packagePath('configs', `${name}.yaml`);
  return /^[\w-]+(\/[\w-]+)?$/.test(name) && existsSync(example) ? example : name;
}
