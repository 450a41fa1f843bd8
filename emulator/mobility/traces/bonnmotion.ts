import type { Address } from '../../../core/address.js';
import { LIMITS } from '../../../core/limits.js';
import type { Waypoint } from '../waypoints.js';
import type { Lines } from './lines.js';
import { HEIGHTS_IGNORED, type Trace, type TraceOptions } from './trace.js';

interface Row {
  readonly line: number;
  readonly numbers: readonly number[];
}

const DECIDE = 'Set mobility.dimensions to 2 or 3 to decide.';

/** Reads BonnMotion's own format: a line for each node, holding `time x y` or `time x y z` for each waypoint. */
export function parseBonnMotion(lines: Lines, options: TraceOptions): Trace {
  const rows = readRows(lines);
  const dimensions = options.dimensions ?? (/^#\s*3D\s*$/im.test(lines.text) ? 3 : guessDimensions(rows, lines));
  const waypoints = new Map<Address, Waypoint[]>();
  for (const [id, { line, numbers }] of rows.entries()) {
    const fault = faultOf(numbers, dimensions);
    if (fault)
      lines.fail(fault, `Each line is read as waypoints of time, x${dimensions > 2 ? ', y, z' : ', y'}.`, line);
    // A node waits at its first waypoint until the time of it.
    const path: Waypoint[] = [{ time: 0, x: numbers[1]!, y: numbers[2]! }];
    for (let i = 0; i < numbers.length; i += dimensions + 1) {
      path.push({ time: numbers[i]!, x: numbers[i + 1]!, y: numbers[i + 2]! });
      if (dimensions === 3 && numbers[i + 3] !== 0) lines.warn(HEIGHTS_IGNORED, undefined, line);
    }
    waypoints.set(id, path);
  }
  return { format: 'BonnMotion movements', waypoints, names: new Map() };
}

function readRows(lines: Lines): Row[] {
  const rows: Row[] = [];
  const most = Math.max(LIMITS.seconds, LIMITS.metres);
  for (const statement of lines) {
    const { line } = lines;
    if (rows.at(-1)?.line === line) lines.fail('the numbers are parted by semicolons', 'Part them with spaces.');
    const numbers = Array.from(statement.matchAll(/\S+/g), ([word]) => lines.number(word, 'each value', -most, most));
    if (rows.push({ line, numbers }) > LIMITS.nodes) {
      const cause = `the trace has more than ${LIMITS.nodes} nodes, which is the limit`;
      lines.fail(cause, "In BonnMotion's format, each line is a node.");
    }
  }
  return rows;
}

function faultOf(numbers: readonly number[], dimensions: number): string | undefined {
  const width = dimensions + 1;
  if (numbers.length % width !== 0)
    return `the line has ${numbers.length} numbers, which is not a multiple of ${width}`;
  for (let i = 0; i < numbers.length; i += width) {
    const before = numbers[i - width] ?? 0;
    if (numbers[i]! < before) return `time goes back from ${before} to ${numbers[i]}`;
  }
  return undefined;
}

function guessDimensions(rows: readonly Row[], lines: Lines): 2 | 3 {
  const fits = (dimensions: number): boolean => rows.every(({ numbers }) => !faultOf(numbers, dimensions));
  if (!fits(3)) return 2;
  const dimensions = fits(2) ? 2 : 3;
  const evidence = dimensions === 2 ? 'fit both 2-D and 3-D' : 'fit only 3-D, though there is no "#3D" line';
  lines.warn(`the numbers ${evidence}, and are read as ${dimensions}-D`, DECIDE, 0);
  return dimensions;
}
