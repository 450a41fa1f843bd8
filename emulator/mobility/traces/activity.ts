import type { Address } from '../../../core/address.js';
import { quote } from '../../../core/quote.js';
import type { Lines } from './lines.js';
import { plainName, splitTimed } from './ns2-syntax.js';
import type { Switch, Trace } from './trace.js';

const SWITCH = /^\\?\$\w+\(([^()]+)\) (start|stop)$/;

/** Reads SUMO's activity file, which says when each vehicle of `trace` enters and leaves. */
export function parseActivity(lines: Lines, trace: Trace): Switch[] {
  const switches: Switch[] = [];
  const named = new Set<Address>();
  for (const statement of lines) {
    const { time = 0, command } = splitTimed(statement, lines);
    const [, written, verb] =
      SWITCH.exec(command) ?? lines.fail(`cannot read ${quote(statement)}`, 'Lines look like: $ns_ at 5 "$g(0) start"');
    const name = plainName(written!);
    const id = /^\d+$/.test(name) ? Number(name) : trace.names.get(name);
    if (id === undefined || !trace.waypoints.has(id)) lines.fail(`node ${quote(name)} is not in the movement file`);
    switches.push({ time, id, isOn: verb === 'start' });
    named.add(id);
  }
  const unnamed = trace.waypoints.size - named.size;
  if (unnamed > 0)
    lines.warn(`${unnamed} of the trace's nodes are not named here, so they are always on`, undefined, 0);
  return switches;
}
