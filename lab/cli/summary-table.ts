import type { Fidelity, Summary } from '../metrics/summary.js';

const CLOCKS: Record<Summary['clock'], string> = { virtual: 'virtual time', lockstep: 'lockstep', real: 'real time' };

type Row = readonly [label: string, text: string];

/** The summary for a person to read. */
export function formatSummary(summary: Summary): string {
  const { scenario, protocol, nodes, duration, seed, clock } = summary;
  const title = `${scenario}: ${protocol}, ${nodes} nodes, ${fixed(duration, 1)} s of ${CLOCKS[clock]}, seed ${seed}`;
  const rows = [...packetRows(summary), ...routingRows(summary), ...verdictRows(summary)];
  const width = Math.max(...rows.map(([label]) => label.length));
  return `${title}\n\n${rows.map(([label, text]) => `  ${label.padEnd(width)}  ${text}\n`).join('')}`;
}

function packetRows({ sent, delivered, inFlight, drops, delayMs, ...summary }: Summary): Row[] {
  const rows: Row[] = [['Sent', `${sent} packets`]];
  if (sent === 0) return rows;
  const shares = `${percent(summary.deliveryRatio)}; ${percent(summary.deliveryRatioConnected)} while a path existed`;
  rows.push(['Delivered', `${delivered} (${shares})`], ['In flight', `${inFlight}`], ['Dropped', counts(drops)]);
  if (delivered === 0) return rows;
  const beyond = summary.extraHops ? ` (${fixed(summary.extraHops.mean, 2)} beyond the shortest path)` : '';
  return [
    ...rows,
    ['Delay', `mean ${fixed(delayMs.mean, 1)} ms, median ${fixed(delayMs.p50, 1)} ms, p99 ${fixed(delayMs.p99, 1)} ms`],
    ['Hops', `${fixed(summary.meanHops, 2)}${beyond}`],
    ['Goodput', `${fixed(summary.goodputKbps, 1)} kb/s`],
  ];
}

function routingRows({ control, routingLoad, discoveries, counters, airFrames, loops, ...summary }: Summary): Row[] {
  const rows: Row[] = [['Control', counts(control)]];
  if (routingLoad !== null) rows.push(['Routing load', `${fixed(routingLoad, 2)} for each packet delivered`]);
  rows.push(['Discoveries', `${discoveries}`]);
  rows.push(
    ...Object.entries(counters).map(([name, n], row): Row => [row ? '' : 'Counters', `${name} ${fixed(n, 2)}`]),
  );
  rows.push(['Air frames', `${airFrames}`]);
  if (loops !== undefined) rows.push(['Loops', `${loops} (${summary.lastingLoops} lasting)`]);
  return rows;
}

function verdictRows({ digest, fidelity, expectations = [] }: Summary): Row[] {
  const rows: Row[] = [['Digest', digest]];
  if (fidelity) rows.push(['Fidelity', describeFidelity(fidelity)]);
  if (fidelity?.refused) rows.push(['Refused', counts(fidelity.refused)]);
  for (const { metric, wanted, met } of expectations) {
    rows.push(['Expected', `${metric} ${wanted}: ${met ? 'met' : 'NOT MET'}`]);
  }
  return rows;
}

function describeFidelity({ valid, lagMs, hostDrops }: Fidelity): string {
  const lag = `median ${fixed(lagMs.p50, 1)} ms, p99 ${fixed(lagMs.p99, 1)} ms, max ${fixed(lagMs.max, 1)} ms`;
  return `${valid ? 'valid' : 'NOT VALID'} (lag: ${lag}; ${hostDrops} host drops)`;
}

function counts(byName: Readonly<Record<string, number>>): string {
  const entries = Object.entries(byName).sort(([, a], [, b]) => b - a);
  const total = entries.reduce((sum, [, count]) => sum + count, 0);
  return total === 0 ? '0' : `${total} (${entries.map(([name, count]) => `${name} ${count}`).join(', ')})`;
}

function fixed(value: number | null, digits: number): string {
  return value === null ? '-' : String(Number(value.toFixed(digits)));
}

function percent(share: number | null): string {
  return share === null ? '-' : `${fixed(100 * share, 2)}%`;
}
