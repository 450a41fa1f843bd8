import { quote } from '../../../core/quote.js';
import { parseBonnMotion } from './bonnmotion.js';
import type { Lines } from './lines.js';
import { parseNs2 } from './ns2.js';
import type { Trace, TraceOptions } from './trace.js';

const FORMATS = "The formats are ns-2 movements (also from CORE, SUMO and BonnMotion) and BonnMotion's own.";

/** Files that are easily taken for a movement file: how each begins, what it is, and what to do. */
const LOOKALIKES: readonly (readonly [RegExp, string, string])[] = [
  [/^(?:model|ignore|randomSeed)=/, "BonnMotion's parameter file", 'Name the .movements.gz file beside it.'],
  [/^set val\(/, 'a file of ns-2 settings', 'Name the movement file. From BonnMotion, it ends in .ns_movements.'],
  [/^set \S+ \[(?:new A|\S+ create-connection)/, 'a traffic file', 'Name it under traffic, as "- file: NAME".'],
  [/^</, 'XML', "From SUMO, convert it with traceExporter.py's --ns2mobility-output."],
];

/** Reads a movement file of any known format. The contents decide which, not the name. */
export function parseTrace(lines: Lines, options: TraceOptions): Trace {
  const [first = ''] = lines;
  const lookalike = LOOKALIKES.find(([opening]) => opening.test(first));
  if (lookalike) lines.fail(`this is ${lookalike[1]}, not a movement file`, lookalike[2]);
  const isNumeric = /^[-+.]?\d/.test(first);
  if (first && !isNumeric && !lines.text.includes('$')) lines.fail(`cannot read ${quote(first)}`, FORMATS);
  const trace = isNumeric ? parseBonnMotion(lines, options) : parseNs2(lines, options);
  if (trace.waypoints.size === 0) lines.fail('the file places no node', FORMATS, 0);
  return trace;
}
