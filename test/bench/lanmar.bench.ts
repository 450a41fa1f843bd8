// LANMAR and Direction Forwarding in the larger, fastest scenario of their paper, against the clock.
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { packagePath } from '../../lab/files/package-path.js';
import { measureScenario } from './support/measure.js';
import type { Row } from './support/rows.js';

const WANTED = 5;
const NODES = 360;
const PROTOCOLS = {
  lanmar: { name: 'lanmar' },
  'lanmar-dfr': { name: 'lanmar-dfr' },
  'lanmar-dfr, virtual coordinates': { name: 'lanmar-dfr', coordinates: 'virtual' },
};

export default async function (): Promise<Row[]> {
  const { scenario } = parse(readFileSync(packagePath('configs', 'papers', 'dfr.yaml'), 'utf8'));
  const rows: Row[] = [];
  for (const [label, protocol] of Object.entries(PROTOCOLS)) {
    const large = { ...scenario, nodes: NODES, protocol: { ...scenario.protocol, ...protocol } };
    const { cpuSeconds, peakMegabytes } = await measureScenario(large);
    const times = scenario.duration / cpuSeconds;
    rows.push({
      name: `${label}: ${NODES} nodes, ${scenario.duration} s`,
      measured: `${times.toFixed(1)} times real time (${cpuSeconds.toFixed(1)} s of CPU, ${peakMegabytes.toFixed(0)} MB)`,
      target: `at least ${WANTED}`,
      met: times >= WANTED,
    });
  }
  return rows;
}
