import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

export const MANET = fileURLToPath(new URL('../../../dist/manet.js', import.meta.url));

/** Node.js reads a host's extra certificates at every start, which is no cost of ours. */
export const PLAIN_ENV = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

export interface Cost {
  /** User and system time of the whole process, all threads. */
  readonly cpuSeconds: number;
  readonly wallSeconds: number;
  readonly peakMegabytes: number;
  readonly stdout: string;
}

/** Runs a program to its end under GNU time. Rejects if it fails. */
export async function measure(program: string, ...args: string[]): Promise<Cost> {
  const { stdout, stderr } = await promisify(execFile)('time', ['-f', '\n%U %S %e %M', program, ...args], {
    maxBuffer: 2 ** 28,
    env: PLAIN_ENV,
  }).catch((error) => {
    throw error.code === 'ENOENT' ? new Error('GNU time is needed: install the "time" package') : error;
  });
  const [user, system, wallSeconds, kibibytes] = stderr.trim().split('\n').at(-1)!.split(' ').map(Number);
  return { cpuSeconds: user + system, wallSeconds, peakMegabytes: (kibibytes * 1024) / 1e6, stdout };
}

export function measureManet(...args: string[]): Promise<Cost> {
  return measure(process.execPath, MANET, ...args);
}

/** The cost of `manet simulate --json` on a scenario that is given as data. */
export function measureScenario(scenario: object): Promise<Cost> {
  const folder = mkdtempSync(join(tmpdir(), 'manet-bench-'));
  const file = join(folder, 'scenario.json');
  writeFileSync(file, JSON.stringify(scenario));
  return measureManet('simulate', file, '--json').finally(() => rmSync(folder, { recursive: true }));
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
