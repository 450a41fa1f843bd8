import { LIMITS } from '../../core/limits.js';
import { quote } from '../../core/quote.js';
import type { Lines } from '../../emulator/mobility/traces/lines.js';
import { splitTimed } from '../../emulator/mobility/traces/ns2-syntax.js';

/** An agent or application of an ns-2 traffic file. */
export interface TclObject {
  /** Its class, such as `Agent/UDP`. */
  readonly kind: string;
  readonly line: number;
  readonly settings: Map<string, { readonly text: string; readonly line: number; isRead?: boolean }>;
  readonly switches: { readonly time: number; readonly isOn: boolean }[];
  node?: number;
  /** The agent that an agent sends to. */
  peer?: TclObject;
  /** The agent that an application sends through. */
  agent?: TclObject;
}

const FORMS = "Only the plain lines that ns-2's cbrgen writes are read; Tcl is never run.";
const OBJECTS_PER_FLOW = 3;

/** Reads the objects that a traffic file makes and joins. It never evaluates Tcl. */
export function parseObjects(lines: Lines): TclObject[] {
  const objects: TclObject[] = [];
  const variables = new Map<string, TclObject>();

  function make(kind: string, links: Pick<TclObject, 'node' | 'peer' | 'agent'> = {}): TclObject {
    const object = { kind, line: lines.line, settings: new Map(), switches: [], ...links };
    if (objects.push(object) > OBJECTS_PER_FLOW * LIMITS.flows) {
      lines.fail(`the file has more than ${LIMITS.flows} flows, which is the limit`);
    }
    return object;
  }
  const find = (word: string): TclObject =>
    variables.get(word.replace(/^\\/, '')) ?? lines.fail(`${quote(word)} is used before any line sets it`);
  const nodeOf = (word: string): number =>
    Number(/^\$node_?\((\d{1,9})\)$/.exec(word)?.[1] ?? lines.fail(`${quote(word)} is not a node such as $node_(0)`));

  /** The object that the words between brackets make. */
  function create(words: readonly string[]): TclObject | undefined {
    const [subject = '', verb = '', first = '', from = '', sink = '', to = ''] = words;
    if (subject === 'new' && words.length === 2) return make(verb);
    if (/^attach-(source|app)$/.test(verb) && words.length === 3) {
      return make(`Application/${first}`, { agent: find(subject) });
    }
    if (verb !== 'create-connection' || words.length !== 7) return undefined;
    return make(`Agent/${first}`, { node: nodeOf(from), peer: make(`Agent/${sink}`, { node: nodeOf(to) }) });
  }

  /** Whether the command is understood. */
  function obey(command: string, time: number | undefined): boolean {
    const words = command.split(' ');
    const [subject = '', verb = '', first = '', second = ''] = words;
    if (words.length === 2 && (verb === 'start' || verb === 'stop')) {
      find(subject).switches.push({ time: time ?? 0, isOn: verb === 'start' });
    } else if (time !== undefined) {
      return false;
    } else if (subject === 'set') {
      const inner = /^set \S+ \[(.*)\]$/.exec(command)?.[1];
      const object = inner === undefined ? undefined : create(inner.trim().split(' '));
      if (!object) return false;
      variables.set(`$${verb}`, object);
    } else if (words.length === 3 && verb === 'attach-agent') find(subject).agent = find(first);
    else if (words.length !== 4) return false;
    else if (verb === 'attach-agent') find(second).node = nodeOf(first);
    else if (verb === 'connect') find(first).peer = find(second);
    else if (verb === 'set') find(subject).settings.set(first, { text: second, line: lines.line });
    else return false;
    return true;
  }

  for (const statement of lines) {
    if (/^\$node_?\(|\bsetdest\b|^set god_ |^\$god_ /.test(statement)) {
      lines.fail('this line belongs in a movement file', 'Name a movement file in mobility.file.');
    }
    const { time, command } = splitTimed(statement, lines);
    if (!obey(command, time)) lines.fail(`cannot read ${quote(statement)}`, FORMS);
  }
  return objects;
}
