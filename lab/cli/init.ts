import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../core/input-error.js';
import { packagePath } from '../files/package-path.js';
import { prepareFolder, writeWhole } from '../files/write.js';

const SCHEMA_FILE = 'scenario.schema.json';

export function register(program: Command): void {
  program
    .command('init')
    .description('write a commented scenario to start from, and its JSON Schema for your editor')
    .argument('[file]', 'where to write it; "-" prints it', 'scenario.yaml')
    .option('--force', 'replace the file if it exists')
    .action(init);
  program
    .command('schema')
    .description('print the JSON Schema of scenario files')
    .action(async () => void process.stdout.write(await schemaText()));
}

async function init(name: string, { force }: { force?: boolean }): Promise<void> {
  const template = readFileSync(packagePath('configs', 'starter.yaml'), 'utf8');
  if (name === '-') return void process.stdout.write(template);
  if (/\.json$/i.test(name)) {
    throw new InputError({ cause: 'the starting scenario is YAML, for its comments', suggestion: 'Name it .yaml.' });
  }
  const file = /\.ya?ml$/i.test(name)
    ? name
    : /(^\.*|[\\/])$/.test(name)
      ? join(name, 'scenario.yaml')
      : `${name}.yaml`;
  if (existsSync(file) && !force) {
    throw new InputError({ cause: `${file} already exists`, suggestion: 'Give another name, or add --force.' });
  }
  prepareFolder(dirname(file));
  const schema = join(dirname(file), SCHEMA_FILE);
  if (force || !existsSync(schema)) writeWhole(schema, await schemaText());
  writeWhole(file, `# yaml-language-server: $schema=./${SCHEMA_FILE}\n${template}`);
  console.error(`wrote ${file}\n  Next: manet simulate ${/^[\w./-]+$/.test(file) ? file : 'FILE'}`);
}

async function schemaText(): Promise<string> {
  const { scenarioJsonSchema } = await import('../scenario/json-schema.js');
  return `${JSON.stringify(await scenarioJsonSchema(), null, 2)}\n`;
}
