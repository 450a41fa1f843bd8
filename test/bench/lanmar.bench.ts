// LANMAR and Direction Forwarding in the larger, fastest scenario of their paper, against the clock.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'yaml';
import { packagePath } from '../../lab/files/package-path.js';
import { measureManet } from './support/measure.js';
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
  const folder = mkdtempSync(join(tmpdir(), 'manet-'));
  const file = join(folder, 'large.json');
  const rows: Row[] = [];
  try {
    for (const [label, protocol] of Object.entries(PROTOCOLS)) {
      const large = { ...scenario, nodes: NODES, protocol: { ...scenario.protocol, ...protocol } };
      writeFileSync(file, JSON.stringify(large));
      const { cpuSeconds, peakMegabytes } = await measureManet('simulate', file, '--json');
      const times = scenario.duration / cpuSeconds;
      rows.push({
        name: `${label}: ${NODES} nodes, ${scenario.duration} s`,
        measured: `${times.toFixed(1)} times real time (${cpuSeconds.toFixed(1)} s of CPU, ${peakMegabytes.toFixed(0)} MB)`,
        target: `at least ${WANTED}`,
        met: times >= WANTED,
      });
    }
    return rows;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
