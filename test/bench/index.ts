// Runs the named benchmarks, or all of them. A benchmark is a NAME.bench.ts file here whose default export is an
// async function that returns rows.
import { readdirSync } from 'node:fs';
import { messageOf } from '../../core/run-error.js';
import { suggest } from '../../core/suggest.js';
import { formatTable, verdict, type Row } from './support/rows.js';

const SUFFIX = '.bench.ts';
const available = readdirSync(new URL('.', import.meta.url))
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));

async function run(name: string): Promise<Row[]> {
  try {
    return await (await import(`./${name}${SUFFIX}`)).default();
  } catch (error) {
    console.error(messageOf(error));
    return [{ name, measured: 'did not finish', met: false }];
  }
}

const named = process.argv.slice(2);
const unknown = named.find((name) => !available.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". ${suggest(unknown, available)}`);
  process.exit(2);
}

for (const name of named.length > 0 ? named : available) {
  console.log(`\n## ${name}\n`);
  const rows = await run(name);
  const cells = rows.map((row) => [row.name, row.measured, row.target ?? '', verdict(row.met)]);
  console.log(formatTable(['figure', 'measured', 'target', 'verdict'], cells));
  if (rows.some((row) => row.met === false)) process.exitCode = 1;
}
