import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { MANET, scratch, start } from '../support/process.js';
import { manet, read, SCENARIO, STUDY } from '../lab/sweep/support.js';

export const LONG_STUDY = { ...STUDY, scenario: { ...SCENARIO, duration: 60, nodes: 15 }, seeds: 12 };
export const RUNS = 48;

export const tablesIn = (...path: string[]) => ['runs.csv', 'means.csv'].map((name) => read(...path, name));

let straight: Promise<string[]> | undefined;

/** The CSV files of one unbroken sweep on one worker. */
export function straightTables(): Promise<string[]> {
  return (straight ??= (async () => {
    const folder = scratch({ 'study.yaml': LONG_STUDY });
    expect((await manet(folder, 'sweep', 'study.yaml', '--out', '.', '--jobs', '1')).status).toBe(0);
    const tables = tablesIn(folder);
    expect(tables[0].trim().split('\n')).toHaveLength(RUNS + 1);
    return tables;
  })());
}

/** The shell blocks under a heading of docs/clusters.md, so that what is tested is what readers copy. */
export function recipes(heading: string): string[] {
  const section = read('docs/clusters.md').split(`\n## ${heading}\n`)[1].split('\n## ')[0];
  return [...section.matchAll(/```sh\n(.*?)```/gs)].map(([, script]) => script);
}

/** Runs a script with `manet` on its path, and expects it to succeed. */
export async function shell(folder: string, script: string, variables = {}): Promise<void> {
  const bin = scratch({ manet: `#!/bin/sh\nexec '${process.execPath}' '${MANET}' "$@"\n` });
  chmodSync(join(bin, 'manet'), 0o755);
  const env = { ...process.env, PATH: `${bin}:${process.env.PATH}`, PARALLEL_HOME: bin, ...variables };
  const { status, stderr } = await start('sh', ['-ec', script], { cwd: folder, env }).ended;
  expect(status, stderr).toBe(0);
}
