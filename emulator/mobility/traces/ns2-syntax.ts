import { LIMITS } from '../../../core/limits.js';
import { quote } from '../../../core/quote.js';
import type { Lines } from './lines.js';
import { HEIGHTS_IGNORED } from './trace.js';

export interface Setdest {
  readonly time: number;
  readonly line: number;
  readonly x: number;
  readonly y: number;
  /** The speed, unless there is a fourth number. */
  readonly third: number;
  readonly fourth: number | undefined;
}

/** A timed `set X_` or `set Y_`. */
export interface Jump {
  readonly time: number;
  readonly line: number;
  readonly axis: 'x' | 'y';
  readonly value: number;
}

/** All that an ns-2 movement file says of one node. */
export interface NodeScript {
  /** Where the node is first named. */
  readonly line: number;
  x?: number;
  y?: number;
  readonly orders: (Setdest | Jump)[];
}

const TIMED = /^\$ns_? at (\S+) ["{“](.*)["}”]$/;
const NODE_COMMAND = /^\\?\$node_?\(([^()]+)\) (\S+) ?(.*)$/;
/** ns-2's oracle of hop counts, and its switch for motion of its own, move no node of a scripted file. */
const WITHOUT_MOTION = /^(?:\\?\$god_? |set god_? |\\?\$node_?\([^()]+\) random-motion 0$)/;
const FORMS = 'Lines look like: $node_(0) set X_ 10.0, or: $ns_ at 5.0 "$node_(0) setdest 200 300 2.5".';

/** A node's name, with no padding. */
export function plainName(written: string): string {
  const name = written.trim();
  return /^\d+$/.test(name) ? name.replace(/^0+(?=.)/, '') : name;
}

/** Splits `$ns_ at TIME "COMMAND"`. A line of another form has no time. */
export function splitTimed(statement: string, lines: Lines): { time?: number; command: string } {
  const text = /\s\s|[^\S ]/.test(statement) ? statement.replace(/\s+/g, ' ') : statement;
  const timed = TIMED.exec(text);
  if (!timed) return { command: text };
  return { time: lines.number(timed[1]!, 'the time', 0, LIMITS.seconds), command: timed[2]!.trim() };
}

/** Reads the statements of an ns-2 movement file, by node name. It never evaluates Tcl. */
export function parseScripts(lines: Lines): Map<string, NodeScript> {
  const scripts = new Map<string, NodeScript>();
  const metres = (word: string, what: string): number => lines.number(word, what, -LIMITS.metres, LIMITS.metres);

  for (const statement of lines) {
    const { time, command } = splitTimed(statement, lines);
    if (WITHOUT_MOTION.test(command)) continue;
    if (command.endsWith(') start') || command.endsWith(') stop')) {
      lines.fail(`${quote(statement)} switches a node or a flow`, 'Name such a file in mobility.activity, or traffic.');
    }
    const [, written, verb, rest] = NODE_COMMAND.exec(command) ?? lines.fail(`cannot read ${quote(statement)}`, FORMS);
    const name = plainName(written!);
    const words = rest!.split(' ');
    const line = lines.line;
    let script = scripts.get(name);
    if (!script) scripts.set(name, (script = { line, orders: [] }));
    if (scripts.size > LIMITS.nodes) lines.fail(`the trace has more than ${LIMITS.nodes} nodes, which is the limit`);

    if (verb === 'setdest' && (words.length === 3 || words.length === 4)) {
      const [x, y, third, fourth] = words.map((word) => metres(word, 'each value of setdest'));
      script.orders.push({ time: time ?? 0, line, x: x!, y: y!, third: third!, fourth });
    } else if (verb === 'set' && words.length === 2 && /^[XYZ]_$/.test(words[0]!)) {
      const value = metres(words[1]!, words[0]!);
      const axis = words[0] === 'X_' ? 'x' : 'y';
      if (words[0] === 'Z_') {
        if (value !== 0) lines.warn(HEIGHTS_IGNORED);
      } else if (time !== undefined) {
        script.orders.push({ time, line, axis, value });
      } else {
        if ((script[axis] ?? value) !== value) lines.warn('a starting position is given twice, and the later holds');
        script[axis] = value;
      }
    } else {
      lines.fail(`cannot read ${quote(statement)}`, FORMS);
    }
  }
  return scripts;
}
