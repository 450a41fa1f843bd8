import type { Address } from '../../core/address.js';
import { InputError, type Origin } from '../../core/input-error.js';
import { LIMITS } from '../../core/limits.js';
import { Random } from '../../core/random.js';
import { NEVER, seconds } from '../../core/time.js';
import type { Lines } from '../../emulator/mobility/traces/lines.js';
import { FlowKind, type Flow } from '../../proto/messages.js';
import type { SourceDocument } from './document.js';
import type { Path } from './issues.js';
import type { NamedFiles } from './named-files.js';
import { showIds } from './nodes.js';
import type { FLOW_RULES, TrafficInput } from './schema.js';

/** A flow as a scenario or a file gives it, in seconds. */
export type FlowSpec = { -readonly [Key in keyof typeof FLOW_RULES]?: number | undefined } & {
  type?: 'cbr' | 'tcp' | undefined;
  from: Address;
  to: Address;
  origin: Origin | undefined;
};

export interface TrafficInputs {
  readonly traffic: readonly TrafficInput[];
  readonly ids: readonly Address[];
  readonly seed: number;
  /** In seconds. */
  readonly duration: number;
  readonly files: NamedFiles;
}

export const DEFAULT_FLOW = { start: 0, bytes: 512, rate: 4, window: 20 } as const;

export async function buildFlows(document: SourceDocument, inputs: TrafficInputs): Promise<Flow[]> {
  const specs: FlowSpec[] = [];
  for (const [index, entry] of inputs.traffic.entries()) {
    const path = ['traffic', index];
    checkKeys(document, path, entry);
    const { file, pairs, disjoint, start, ...shared } = entry;
    const origin = document.originOf(path);
    let rows: FlowSpec[];
    if (file !== undefined) rows = await inputs.files.parse([...path, 'file'], file, readFlowFile);
    else if (pairs === undefined) rows = [{ from: entry.from!, to: entry.to!, origin }];
    else rows = drawPairs(document, index, inputs, specs).map(([from, to]) => ({ from, to, origin }));

    // Flows that start together at one rate would collide on every packet, so random pairs spread over one gap.
    const isStaggered = pairs !== undefined && !Array.isArray(writtenStart(document, index));
    const gap = isStaggered ? 1 / (entry.type === 'tcp' ? 1 : (entry.rate ?? DEFAULT_FLOW.rate)) : 0;
    const random = new Random(inputs.seed, 'traffic-start', index);
    for (const row of rows) {
      const spec = { ...row, ...shared };
      const [earliest, latest] = start ?? [row.start ?? DEFAULT_FLOW.start, row.start ?? DEFAULT_FLOW.start];
      if (spec.stop !== undefined && spec.stop <= latest) {
        const cause = `the flow stops at ${spec.stop} s, which is not after its start at ${latest} s`;
        throw new InputError({ origin: row.origin, cause, suggestion: 'stop is a time, not a length.' });
      }
      spec.start = random.between(earliest, Math.min(latest + gap, spec.stop ?? Infinity));
      if (specs.push(spec) > LIMITS.flows) document.fail(path, `there are more than ${LIMITS.flows} flows, the limit`);
    }
  }
  checkEnds(specs, inputs.ids);
  const late = specs.filter(({ start }) => start! >= inputs.duration);
  if (late.length > 0) {
    const cause = `${late.length} of ${specs.length} flows would start after the run ends at ${inputs.duration} s`;
    document.warnings.push({ origin: late[0]!.origin, cause });
  }
  return specs.map(toFlow);
}

function writtenStart(document: SourceDocument, index: number): unknown {
  return (document.data.traffic as { start?: unknown }[])[index]!.start;
}

async function readFlowFile(lines: Lines): Promise<FlowSpec[]> {
  const [first = ''] = lines;
  const isTcl = /^(?:set\s+\S+\s+\[|\$\w)/.test(first) || /\battach-agent\b/.test(lines.text);
  if (isTcl) return (await import('./cbrgen.js')).parseCbrgen(lines);
  return (await import('./flow-table.js')).parseFlowTable(lines);
}

function checkKeys(document: SourceDocument, path: Path, entry: TrafficInput): void {
  const forbid = (keys: readonly (keyof TrafficInput)[], reason: string): void => {
    const key = keys.find((name) => entry[name] !== undefined);
    if (key) document.fail([...path, key], `${[...path, key].join('.')} ${reason}`, 'Remove it.');
  };
  if (entry.file !== undefined) forbid(['from', 'to', 'pairs'], 'cannot be given with a file');
  if (entry.pairs === undefined) forbid(['disjoint'], 'applies only to random pairs');
  if (entry.type === 'tcp') forbid(['rate', 'jitter'], 'does not apply to TCP, which finds its own pace');
  else if (entry.file === undefined) forbid(['window'], 'applies only to TCP');
  if (entry.pairs !== undefined) forbid(['from', 'to'], 'cannot be given with pairs');
  else if (entry.file === undefined && (entry.from === undefined || entry.to === undefined)) {
    document.fail(path, `${path.join('.')} does not say who sends to whom`, 'Give from and to, or pairs, or a file.');
  }
}

/** Distinct ordered pairs. Asking for more keeps the first ones, so a sweep over load only adds flows. */
function drawPairs(
  document: SourceDocument,
  index: number,
  { traffic, ids, seed }: TrafficInputs,
  earlier: readonly FlowSpec[],
): [Address, Address][] {
  const { pairs: count = 0, disjoint } = traffic[index]!;
  const busy = new Set(disjoint ? earlier.flatMap(({ from, to }) => [from, to]) : []);
  const pool = ids.filter((id) => !busy.has(id));
  const most = disjoint ? Math.floor(pool.length / 2) : pool.length * (pool.length - 1);
  if (count > most) {
    const cause = `${pool.length} ${disjoint ? 'free ' : ''}nodes make at most ${most} pairs, not ${count}`;
    document.fail(['traffic', index, 'pairs'], cause, 'Ask for fewer pairs, or add nodes.');
  }
  const random = new Random(seed, 'traffic-pairs', index);
  const pick = (): Address =>
    disjoint ? pool.splice(random.below(pool.length), 1)[0]! : pool[random.below(pool.length)]!;
  const pairs = new Map<string, [Address, Address]>();
  while (pairs.size < count) {
    const [from, to] = [pick(), pick()];
    if (from !== to) pairs.set(`${from} ${to}`, [from, to]);
  }
  return [...pairs.values()];
}

function checkEnds(specs: readonly FlowSpec[], ids: readonly Address[]): void {
  const known = new Set(ids);
  for (const { from, to, origin } of specs) {
    const stranger = [from, to].find((id) => !known.has(id));
    if (stranger !== undefined) {
      throw new InputError({
        origin,
        cause: `there is no node ${stranger}`,
        suggestion: `The nodes are ${showIds(ids)}.`,
      });
    }
    if (from === to) {
      throw new InputError({
        origin,
        cause: `node ${from} sends to itself`,
        suggestion: 'Choose another destination.',
      });
    }
  }
}

function toFlow(spec: FlowSpec, index: number): Flow {
  const isTcp = spec.type === 'tcp';
  return {
    id: index + 1,
    kind: isTcp ? FlowKind.TCP : FlowKind.CBR,
    source: spec.from,
    destination: spec.to,
    start: seconds(spec.start!),
    stop: spec.stop === undefined ? NEVER : seconds(spec.stop),
    bytes: spec.bytes ?? DEFAULT_FLOW.bytes,
    rate: isTcp ? 0 : (spec.rate ?? DEFAULT_FLOW.rate),
    jitter: isTcp ? 0 : (spec.jitter ?? 0),
    maxPackets: spec.packets ?? 0,
    window: isTcp ? (spec.window ?? DEFAULT_FLOW.window) : 0,
  };
}
