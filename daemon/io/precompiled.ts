import { createRequire } from 'node:module';
import { Script } from 'node:vm';

/** Runs a script that scripts/precompile.js has put beside the module at `url`, from its saved bytecode. */
export function runPrecompiled(name: string, url: string): void {
  const require = createRequire(url);
  // As an import, this would load all of its lazy parts too.
  const { existsSync, readFileSync, writeFileSync } = require('node:fs') as typeof import('node:fs');
  const file = require.resolve(name);
  const cache = `${file}.cache`;
  // Another version of Node.js refuses the cache, and compiles the source.
  const saved = existsSync(cache) && { cachedData: readFileSync(cache) };
  const script = new Script(readFileSync(file, 'utf8'), { filename: file, ...saved });
  if (process.env.MANET_SAVE_BYTECODE) process.on('exit', () => writeFileSync(cache, script.createCachedData()));
  script.runInThisContext()(require, (specifier: string) => import(specifier), url);
}
