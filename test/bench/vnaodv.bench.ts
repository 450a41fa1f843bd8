// VNAODV in the densest, fastest scenario of its paper, against the clock.
import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { packagePath } from '../../lab/files/package-path.js';
import { measureScenario } from './support/measure.js';
import type { Row } from './support/rows.js';

const WANTED = 5;

export default async function (): Promise<Row[]> {
  const { scenario } = parse(readFileSync(packagePath('configs', 'papers', 'vnaodv.yaml'), 'utf8'));
  const { cpuSeconds, peakMegabytes, stdout } = await measureScenario({ ...scenario, nodes: 240, protocol: 'vnaodv' });
  const { duration, delivered, sent } = JSON.parse(stdout);
  const times = duration / cpuSeconds;
  return [
    { name: `240 nodes, 15 flows, ${duration} s`, measured: `${delivered} of ${sent} packets delivered` },
    { name: 'cost', measured: `${cpuSeconds.toFixed(1)} s of CPU, ${peakMegabytes.toFixed(0)} MB` },
    {
      name: 'faster than real time',
      measured: `${times.toFixed(1)} times`,
      target: `at least ${WANTED}`,
      met: times >= WANTED,
    },
  ];
}
