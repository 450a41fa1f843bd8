import { quote } from '../../core/quote.js';
import type { Lines } from '../../emulator/mobility/traces/lines.js';
import { parseObjects, type TclObject } from './cbrgen-syntax.js';
import { FLOW_RULES } from './schema.js';
import type { FlowSpec } from './traffic.js';
import { readQuantity, type QuantityRules } from './values.js';

/** What ns-2 uses where a file sets nothing. */
const NS2 = { cbrBytes: 210, cbrBitrate: 448_000, tcpBytes: 1000, udpBytes: 1000, window: 20 };
/** With `random_`, ns-2 varies each gap by up to half of itself. */
const RANDOM_JITTER = 0.5;
/** Settings that only label a flow in ns-2's own traces. */
const LABELS = ['class_', 'fid_', 'type_'];
const BITRATE: QuantityRules = { unit: 'bps', min: 0 };

/** Reads the flows of an ns-2 traffic file, as written by cbrgen. */
export function parseCbrgen(lines: Lines): FlowSpec[] {
  const objects = parseObjects(lines);
  const sources = objects.filter(({ kind, switches }) => switches.length > 0 || !kind.startsWith('Agent/'));
  const flows = sources.flatMap((source) => {
    lines.line = source.line;
    const flow = describeFlow(source, lines);
    return spansOf(source, lines).map((span) => ({ ...flow, ...span }));
  });
  const used = new Set(sources.map((source) => source.agent ?? source));
  for (const object of objects) {
    if (object.peer && !used.has(object) && !used.has(object.peer)) {
      lines.warn('no application sends through this agent', undefined, object.line);
    }
    for (const [name, { line, isRead }] of object.settings) {
      if (!isRead && !LABELS.includes(name)) lines.warn(`the setting ${quote(name)} is ignored`, undefined, line);
    }
  }
  if (flows.length === 0) lines.warn('the file starts no flow', undefined, 0);
  return flows;
}

function describeFlow(source: TclObject, lines: Lines): FlowSpec {
  // In old files, CBR is an agent with no application above it.
  const agent = source.kind === 'Agent/CBR' ? source : source.agent;
  const isCbr = /^(Agent|Application\/Traffic)\/CBR$/.test(source.kind);
  if (!isCbr && source.kind !== 'Application/FTP') {
    lines.fail(`${quote(source.kind)} is not a source that can be replayed`, 'Use CBR over UDP, or FTP over TCP.');
  }
  if (!agent) lines.fail('this application is attached to no agent', 'Add a line such as: $cbr attach-agent $udp');
  if (!(isCbr ? /^Agent\/(UDP|CBR)$/ : /^Agent\/TCP(\/|$)/).test(agent.kind)) {
    lines.fail(`${source.kind} over ${quote(agent.kind)} cannot be replayed`, 'Use CBR over UDP, or FTP over TCP.');
  }
  const [from, to] = [agent.node, agent.peer?.node];
  if (from === undefined || to === undefined) {
    const cause = `this agent ${from === undefined ? 'is attached to no node' : 'is not connected to an agent on a node'}`;
    lines.fail(cause, 'Each flow needs two attach-agent lines and a connect line.', agent.line);
  }
  const ends = { from, to, origin: { file: lines.file, line: source.line } };
  const packets = setting(source, 'maxpkts_', FLOW_RULES.packets, lines);
  if (isCbr) return { ...ends, packets, ...describeCbr(source, agent, lines) };

  if (agent.kind !== 'Agent/TCP') lines.warn(`${quote(agent.kind)} runs as TCP Tahoe`, undefined, agent.line);
  const bytes = setting(agent, 'packetSize_', FLOW_RULES.bytes, lines) ?? NS2.tcpBytes;
  const window = setting(agent, 'window_', FLOW_RULES.window, lines) ?? NS2.window;
  return { ...ends, type: 'tcp', packets, bytes, window };
}

function describeCbr(source: TclObject, agent: TclObject, lines: Lines): Partial<FlowSpec> {
  const sizeName = source.settings.has('packet_size_') ? 'packet_size_' : 'packetSize_';
  const bytes = setting(source, sizeName, FLOW_RULES.bytes, lines) ?? NS2.cbrBytes;
  if (agent !== source && bytes > (setting(agent, 'packetSize_', { min: 1 }, lines) ?? NS2.udpBytes)) {
    lines.warn("packets larger than the UDP agent's packetSize_ are sent whole; ns-2 would split them");
  }
  const lineOf = (name: string): number => source.settings.get(name)?.line ?? 0;
  const hasInterval = lineOf('interval_') > lineOf('rate_');
  if (hasInterval && lineOf(sizeName) > lineOf('interval_')) {
    const cause = 'the interval is kept as written; ns-2 would stretch it, because the size is set after it';
    lines.warn(cause, undefined, lineOf('interval_'));
  }
  const perSecond = hasInterval
    ? 1 / setting(source, 'interval_', FLOW_RULES.start, lines)!
    : (setting(source, 'rate_', BITRATE, lines) ?? NS2.cbrBitrate) / (8 * bytes);
  const rate = readQuantity(perSecond, FLOW_RULES.rate);
  if (typeof rate !== 'number') {
    lines.fail(`the rate of packets ${rate.message}`, undefined, Math.max(lineOf('interval_'), lineOf('rate_')));
  }
  const isRandom = setting(source, 'random_', { min: 0 }, lines);
  return { type: 'cbr', bytes, rate, jitter: isRandom ? RANDOM_JITTER : 0 };
}

function setting(object: TclObject, name: string, rules: QuantityRules, lines: Lines): number | undefined {
  const entry = object.settings.get(name);
  if (!entry) return undefined;
  entry.isRead = true;
  // ns-2 writes 64kb for 64kbps, takes an m for mega, and has words for 0 and 1.
  const text = rules === BITRATE ? entry.text.replace(/m(?=b?$)/, 'M').replace(/([kKMG])b?$|b$/, '$1bps') : entry.text;
  const value = readQuantity(text === 'true' ? 1 : text === 'false' ? 0 : text, rules);
  return typeof value === 'number' ? value : lines.fail(`${name} ${value.message}`, value.suggestion, entry.line);
}

/** A source that is started again makes another flow. */
function spansOf({ switches }: TclObject, lines: Lines): Pick<FlowSpec, 'start' | 'stop'>[] {
  const spans: Pick<FlowSpec, 'start' | 'stop'>[] = [];
  for (const { time, isOn } of switches.toSorted((a, b) => a.time - b.time)) {
    const last = spans.at(-1);
    const isRunning = last !== undefined && last.stop === undefined;
    if (isOn === isRunning) lines.warn(`this source is ${isOn ? 'started while it runs' : 'stopped while it is idle'}`);
    else if (isOn) spans.push({ start: time });
    else last!.stop = time;
  }
  if (spans.length === 0) lines.warn('this source is never started');
  return spans;
}
