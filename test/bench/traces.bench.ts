// How the cost of reading a trace grows with its size.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Random } from '../../core/random.js';
import { measureManet } from './support/measure.js';
import type { Row } from './support/rows.js';

const NODES = 100;
/** Waypoints for each node. The first is an hour sampled every ten seconds. */
const SIZES = [360, 3600];
const MOST_GROWTH = 11;

type Sample = readonly [time: number, x: string, y: string];
type Writer = (id: number, samples: readonly Sample[]) => string;

const ns2: Writer = (id, samples) =>
  [
    `$node_(${id}) set X_ 1.0\n$node_(${id}) set Y_ 1.0`,
    ...samples.map(([time, x, y]) => `$ns_ at ${time} "$node_(${id}) setdest ${x} ${y} 12.5"`),
  ].join('\n');

const FORMATS: Record<string, Writer> = {
  'ns-2': ns2,
  SUMO: (id, samples) => `# SUMO-ID: ${id}\n${ns2(id, samples)}`,
  BonnMotion: (_, samples) => samples.flat().join(' '),
};

export default async function (): Promise<Row[]> {
  const folder = mkdtempSync(join(tmpdir(), 'manet-traces-'));
  const scenario = join(folder, 'scenario.yaml');
  writeFileSync(scenario, 'mobility: {file: trace}');
  const random = new Random(1, 'traces');
  const coordinate = () => random.between(0, 2000).toFixed(6);

  async function costOf(write: Writer, size: number) {
    const samplesOf = () => Array.from({ length: size }, (_, i): Sample => [10 * i, coordinate(), coordinate()]);
    writeFileSync(join(folder, 'trace'), Array.from({ length: NODES }, (_, id) => write(id, samplesOf())).join('\n'));
    return measureManet('check', scenario, '--at', '1000', '--json');
  }

  try {
    const rows: Row[] = [];
    for (const [format, write] of Object.entries(FORMATS)) {
      // Start-up is left out, or it would hide the growth.
      const [idle, usual, large] = [
        await costOf(write, 1),
        await costOf(write, SIZES[0]),
        await costOf(write, SIZES[1]),
      ];
      for (const [key, unit] of [
        ['cpuSeconds', 's of CPU'],
        ['peakMegabytes', 'MB'],
      ] as const) {
        const [before, after] = [usual[key] - idle[key], large[key] - idle[key]];
        rows.push({
          name: `${format}, ${NODES * SIZES[0]} to ${NODES * SIZES[1]} waypoints`,
          measured: `${before.toFixed(2)} to ${after.toFixed(2)} ${unit}: ${(after / before).toFixed(1)} times`,
          target: `at most ${MOST_GROWTH} times`,
          met: after / before <= MOST_GROWTH,
        });
      }
    }
    return rows;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
