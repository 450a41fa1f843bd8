// What a node process costs: the time until 50 are ready, and the memory of each while it carries traffic.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { packagePath } from '../../lab/files/package-path.js';
import { median, PLAIN_ENV } from './support/measure.js';
import { childrenOf, pssMegabytes, startLive } from './support/processes.js';
import type { Row } from './support/rows.js';

const NODES = 50;
const TRIALS = 3;
const SCENARIO = packagePath('test/reference/scenarios/fast-1.yaml');

async function timeEmpty(): Promise<number> {
  const began = performance.now();
  const start = () => once(spawn(process.execPath, ['-e', ''], { env: PLAIN_ENV, stdio: 'ignore' }), 'exit');
  await Promise.all(Array.from({ length: NODES }, start));
  return (performance.now() - began) / 1000;
}

async function timeReady(runFor: number) {
  const began = performance.now();
  const { child, says, summary } = startLive(['run', SCENARIO], PLAIN_ENV);
  await says(/nodes are ready/);
  const seconds = (performance.now() - began) / 1000;
  await sleep(runFor * 1000);
  const megabytes = childrenOf(child.pid!).map(pssMegabytes);
  child.kill('SIGINT');
  await summary;
  if (megabytes.length !== NODES) throw new Error(`found ${megabytes.length} node processes, not ${NODES}`);
  return { seconds, megabytes };
}

export default async function (): Promise<Row[]> {
  const trials = [];
  for (let trial = 1; trial <= TRIALS; trial++) {
    trials.push({ empty: await timeEmpty(), ...(await timeReady(trial === TRIALS ? 30 : 0)) });
  }
  const ratio = median(trials.map(({ seconds, empty }) => seconds / empty));
  const { megabytes } = trials.at(-1)!;
  const largest = Math.max(...megabytes);
  return [
    { name: '50 empty processes, s', measured: median(trials.map(({ empty }) => empty)).toFixed(2) },
    {
      name: 'manet run until 50 nodes are ready, s',
      measured: median(trials.map(({ seconds }) => seconds)).toFixed(2),
    },
    { name: 'ready over empty', measured: ratio.toFixed(2), target: '<= 4', met: ratio <= 4 },
    { name: 'median PSS of a node after 30 s, MB', measured: median(megabytes).toFixed(1) },
    { name: 'largest PSS of a node, MB', measured: largest.toFixed(1), target: '<= 25', met: largest <= 25 },
  ];
}
