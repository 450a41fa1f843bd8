import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parse } from 'csv-parse/sync';

export function referenceFile(path: string): string {
  return fileURLToPath(new URL(`../../reference/${path}`, import.meta.url));
}

/** One of ns-2's tables of results, with numbers as numbers. */
export function readResults<Row = Record<string, any>>(name: string): Row[] {
  return parse(readFileSync(referenceFile(name)), { columns: true, cast: true }) as Row[];
}
