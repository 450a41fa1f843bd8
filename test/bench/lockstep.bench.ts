// Lockstep's speed, its reach, and its indifference to a busy host.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { packagePath } from '../../lab/files/package-path.js';
import { startLive } from './support/processes.js';
import type { Row } from './support/rows.js';

const FAST = packagePath('test/reference/scenarios/fast-1.yaml');
const DEMO = packagePath('configs/demo.yaml');
const CROWD = [DEMO, '--set', 'nodes=240', '--set', 'area=[2400,2000]', '--set', 'duration=10'];

async function compare(name: string, args: string[]) {
  const virtual = await startLive(['simulate', ...args]).summary;
  const began = performance.now();
  const { digest, duration } = await startLive(['run', ...args, '--clock', 'lockstep']).summary;
  const seconds = (performance.now() - began) / 1000;
  const met = digest === virtual.digest;
  const row = { name: `${name}: digest`, measured: met ? 'same' : 'differs', target: 'as in virtual time', met };
  return { rows: [row, { name: `${name}: wall time, s`, measured: seconds.toFixed(1) }], speed: duration / seconds };
}

async function underLoad<T>(work: () => Promise<T>): Promise<T> {
  const spin = 'for (const end = Date.now() + 3e5; Date.now() < end; );';
  const hogs = Array.from({ length: availableParallelism() }, () => spawn(process.execPath, ['-e', spin]));
  try {
    return await work();
  } finally {
    for (const hog of hogs) hog.kill();
  }
}

export default async function (): Promise<Row[]> {
  const { rows, speed } = await compare('fast-1', [FAST]);
  return [
    ...rows,
    { name: 'fast-1: times real time, start included', measured: speed.toFixed(1), target: '>= 3', met: speed >= 3 },
    ...(await compare('240 processes', CROWD)).rows,
    ...(await underLoad(() => compare('demo with every core busy', [DEMO]))).rows,
  ];
}
