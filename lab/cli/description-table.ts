import { escapeControls } from '../../core/quote.js';
import type { Description, FlowDescription } from '../scenario/description.js';
import { showIds } from '../scenario/nodes.js';

const SHOWN_FLOWS = 10;

const short = (value: number): number => Number(value.toFixed(2));
const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** The description for a person to read. */
export function formatDescription(description: Description, hasPositions: boolean): string {
  const { nodes, duration, warmup, area, radio, flows, events } = description;
  const groups = new Set(nodes.flatMap(({ group }) => group ?? [])).size;
  const more = flows.length > SHOWN_FLOWS ? [`and ${flows.length - SHOWN_FLOWS} more; --json lists all`] : [];
  const sections: Record<string, readonly string[]> = {
    Nodes: [
      `${nodes.length} (${showIds(nodes.map(({ id }) => id))})${groups ? ` in ${counted(groups, 'group')}` : ''}`,
    ],
    Duration: [`${duration === null ? 'until stopped' : `${duration} s`}${warmup ? `, counted from ${warmup} s` : ''}`],
    Seed: [`${description.seed}`],
    Protocol: [description.protocol.name],
    Radio: [`${radio.propagation}, range ${radio.range} m, ${radio.bitrate / 1e6} Mb/s`],
    Mobility: [`${description.mobility}, in ${area[0]} x ${area[1]} m`],
    Flows: flows.length === 0 ? ['none'] : [...flows.slice(0, SHOWN_FLOWS).map(formatFlow), ...more],
    Events: events.length === 0 ? [] : [`${events.length}, from ${events[0]!.at} s to ${events.at(-1)!.at} s`],
    Expected: description.expect,
    [`At ${description.at} s`]: [...formatTopology(description), ...(hasPositions ? formatPositions(description) : [])],
  };
  const width = Math.max(...Object.keys(sections).map((label) => label.length));
  const rows = Object.entries(sections).flatMap(([label, lines]) =>
    lines.map((line, index) => `  ${(index === 0 ? label : '').padEnd(width)}  ${line}`),
  );
  return `${[`${description.scenario} is valid`, '', ...rows].map(escapeControls).join('\n')}\n`;
}

function formatFlow({ type, from, to, start, stop, bytes, rate }: FlowDescription): string {
  const pace = rate === undefined ? '' : ` at ${Number(rate.toPrecision(4))}/s`;
  return `${from} to ${to}: ${type}, ${bytes} B${pace}, from ${short(start)} s${stop === null ? '' : ` to ${short(stop)} s`}`;
}

function formatTopology({ nodes, links, partitions, flows }: Description): string[] {
  const lines = [`${counted(links.length, 'link')}, ${short((2 * links.length) / nodes.length)} neighbours a node`];
  if (partitions.length === 1) return [`${lines[0]}, all connected`];
  const sideOf = new Map(partitions.flatMap((ids, side) => ids.map((id) => [id, side])));
  const cut = flows.filter(({ from, to }) => sideOf.get(from) !== sideOf.get(to)).length;
  lines.push(`${partitions.length} partitions; the largest has ${counted(partitions[0]!.length, 'node')}`);
  return cut === 0 ? lines : [...lines, `no path for ${cut} of ${counted(flows.length, 'flow')}`];
}

function formatPositions({ nodes, links }: Description): string[] {
  const neighbors = new Map(nodes.map(({ id }): [number, number[]] => [id, []]));
  for (const [a, b] of links) {
    neighbors.get(a)!.push(b);
    neighbors.get(b)!.push(a);
  }
  return nodes.map(({ id, x, y, name }) => {
    const place = `${String(id).padStart(4)} at ${x.toFixed(1).padStart(8)}, ${y.toFixed(1).padStart(8)}`;
    return `${place}  hears ${showIds(neighbors.get(id)!, Infinity) || 'nobody'}${name === undefined ? '' : `  (${name})`}`;
  });
}
