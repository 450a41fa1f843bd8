// Whole-process CPU time of `manet simulate` beside ns-2 on the same movement and traffic.
import { measure, measureManet, median } from './support/measure.js';
import { readResults, referenceFile } from './support/reference.js';
import type { Row } from './support/rows.js';

const CASES = [
  { name: 'strip-1', seconds: 200, rounds: 5, wanted: 1.5 },
  { name: 'large-1', seconds: 100, rounds: 3, wanted: 4 },
];

/** Counting them in this run would need tracing, which would slow ns-2 unfairly. */
function ns2Frames(name: string): number {
  const result = readResults('results.csv').find(({ scenario, seed }) => `${scenario}-${seed}` === name)!;
  return Object.entries(result).reduce((sum, [column, count]) => (column.startsWith('air_') ? sum + count : sum), 0);
}

async function race({ name, seconds, rounds, wanted }: (typeof CASES)[number]): Promise<Row[]> {
  const file = (extension: string) => referenceFile(`scenarios/${name}.${extension}`);
  const ns2Args = [
    referenceFile('ns2-driver.tcl'),
    file('ns_movements'),
    file('flows.csv'),
    `${seconds}`,
    'headers=min',
  ];
  const theirRuns = [];
  const ourRuns = [];
  for (let round = 0; round < rounds; round++) {
    theirRuns.push(await measure('ns', ...ns2Args));
    ourRuns.push(await measureManet('simulate', file('yaml'), '--json'));
  }
  const [ours, theirs] = [ourRuns, theirRuns].map((runs) => median(runs.map((run) => run.cpuSeconds)));
  const ourFrames = JSON.parse(ourRuns[0].stdout).airFrames;
  const theirFrames = ns2Frames(name);
  const ratio = (what: string, times: number): Row => ({
    name: `${name}: faster ${what}`,
    measured: `${times.toFixed(2)} times`,
    target: `at least ${wanted}`,
    met: times >= wanted,
  });
  return [
    { name: `${name}: ns-2`, measured: `${theirs.toFixed(2)} s, ${theirFrames} frames` },
    { name: `${name}: manet`, measured: `${ours.toFixed(2)} s, ${ourFrames} frames` },
    ratio('in total', theirs / ours),
    ratio('for each frame', theirs / theirFrames / (ours / ourFrames)),
  ];
}

export default async function (): Promise<Row[]> {
  await measure('sh', '-c', 'command -v ns').catch((cause) => {
    throw new Error('This benchmark needs ns-2 and GNU time: install the "ns2" and "time" packages.', { cause });
  });
  const rows = [];
  for (const contest of CASES) rows.push(...(await race(contest)));
  return rows;
}
