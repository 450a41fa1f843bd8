import { MAX_NODE_ID, type Address } from '../../../core/address.js';
import { distance, type Point } from '../../../core/geometry.js';
import { quote } from '../../../core/quote.js';
import { pointBetween, type Waypoint } from '../waypoints.js';
import type { Lines } from './lines.js';
import { settleDialect, type Dialect } from './ns2-dialect.js';
import { parseScripts, type NodeScript } from './ns2-syntax.js';
import type { Switch, Trace, TraceOptions } from './trace.js';

/** Reads an ns-2 movement file, as written by setdest, BonnMotion, CORE or SUMO. */
export function parseNs2(lines: Lines, options: TraceOptions): Trace {
  const scripts = parseScripts(lines);
  for (const { orders } of scripts.values()) orders.sort((a, b) => a.time - b.time);
  const dialect = settleDialect([...scripts.values()], options, lines);
  const names = numberNames(scripts, lines);
  const waypoints = new Map<Address, Waypoint[]>();
  const presence: Switch[] = [];
  const end = Math.max(...[...scripts.values()].map(({ orders }) => orders.at(-1)?.time ?? 0));
  for (const [name, script] of scripts) {
    const id = names.get(name) ?? Number(name);
    waypoints.set(id, replay(startOf(name, script, lines), script, dialect, lines));
    const [first, last] = [script.orders[0], script.orders.at(-1)];
    if (first) presence.push({ time: first.time, id, isOn: true });
    if (last && last.time < end) presence.push({ time: last.time, id, isOn: false });
  }
  return { format: dialect.format, waypoints, names, presence: dialect.setdest === 'position' ? presence : undefined };
}

/** Gives each node that has a name, in order of appearance, the lowest id that is free. */
function numberNames(scripts: ReadonlyMap<string, NodeScript>, lines: Lines): Map<string, Address> {
  const names = new Map<string, Address>();
  let free = 0;
  for (const [name, { line }] of scripts) {
    if (!/^\d+$/.test(name)) {
      while (scripts.has(String(free))) free++;
      names.set(name, free++);
    } else if (Number(name) > MAX_NODE_ID) {
      lines.fail(`node id ${quote(name)} is above ${MAX_NODE_ID}, the highest id`, 'Number the nodes from 0.', line);
    }
  }
  if (names.size > 0) {
    const examples = [...names].slice(0, 3).map(([name, id]) => `${quote(name)} is ${id}`);
    lines.warn(`nodes with names are numbered as they appear: ${examples.join(', ')}`, undefined, 0);
  }
  return names;
}

function startOf(name: string, script: NodeScript, lines: Lines): Point {
  const [x, y] = (['x', 'y'] as const).map((axis) => {
    const placed = script[axis];
    if (placed !== undefined) return placed;
    const first = script.orders.find((order) => !('axis' in order) || order.axis === axis);
    if (first && 'axis' in first) return first.value;
    const suggestion = `Add a line such as: $node_(0) set ${axis.toUpperCase()}_ 10.0`;
    if (!first) lines.fail(`node ${quote(name)} has no ${axis} coordinate`, suggestion, script.line);
    lines.warn('a starting coordinate is missing, so the node starts at its first target', suggestion, first.line);
    return first[axis];
  });
  return { x: x!, y: y! };
}

/** Turns orders into waypoints. An order takes effect from wherever the node has got to. */
function replay(start: Point, { orders }: NodeScript, dialect: Dialect, lines: Lines): Waypoint[] {
  const path: Waypoint[] = [{ time: 0, ...start }];
  let hasEntered = false;
  for (const order of orders) {
    const { time } = order;
    if ('axis' in order) {
      path.push({ ...haltAt(path, time), [order.axis]: order.value });
      continue;
    }
    const { x, y } = order;
    const speed = dialect.speedOf(order);
    if (speed < 0) lines.fail(`the speed must not be negative, but is ${speed}`, undefined, order.line);
    if (dialect.setdest === 'position') {
      if (!hasEntered) haltAt(path, time);
      hasEntered = true;
      path.push({ time, x, y });
      continue;
    }
    const here = haltAt(path, time);
    const metres = distance(here, order);
    if (metres === 0) continue;
    if (Number.isFinite(metres / speed)) path.push({ time: time + metres / speed, x, y });
    else if (dialect.zeroSpeed === 'jump') path.push({ time, x, y });
  }
  return path;
}

/** Makes the path end at `time`, by cutting its last leg short or by waiting. */
function haltAt(path: Waypoint[], time: number): Waypoint {
  const last = path.at(-1)!;
  if (last.time === time) return last;
  if (last.time > time) path.pop();
  const here = last.time > time ? pointBetween(path.at(-1)!, last, time) : { ...last, time };
  path.push(here);
  return here;
}
