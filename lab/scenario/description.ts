import type { Address } from '../../core/address.js';
import { describeProblem } from '../../core/input-error.js';
import { NEVER, seconds, toSeconds, type Micros } from '../../core/time.js';
import type { RadioConfig } from '../../emulator/channel/radio.js';
import { FlowKind } from '../../proto/messages.js';
import { isData } from './document.js';
import { neighborsWithin, placeNodes, type PlacedNode } from './links.js';
import { tracksWithMoves } from './moves.js';
import type { Scenario } from './scenario.js';

/** What `manet check --json` prints. Times are in seconds, and null is never. */
export interface Description {
  readonly formatVersion: 1;
  readonly scenario: string;
  readonly seed: number;
  readonly duration: number | null;
  readonly warmup: number;
  readonly area: readonly [number, number];
  readonly protocol: Scenario['protocol'];
  readonly radio: RadioConfig;
  /** The model, or the format of the trace. */
  readonly mobility: string;
  readonly flows: readonly FlowDescription[];
  readonly events: readonly { readonly at: number; readonly do: string }[];
  readonly expect: readonly string[];
  readonly warnings: readonly string[];
  /** The time of all that follows. */
  readonly at: number;
  readonly nodes: readonly (PlacedNode & { readonly group?: number | undefined; readonly name?: string | undefined })[];
  /** Pairs within range, the lower id first. */
  readonly links: readonly (readonly [Address, Address])[];
  /** The sets of nodes that links join, the largest first. */
  readonly partitions: readonly (readonly Address[])[];
}

export interface FlowDescription {
  readonly id: number;
  readonly type: 'cbr' | 'tcp';
  readonly from: Address;
  readonly to: Address;
  readonly start: number;
  readonly stop: number | null;
  readonly bytes: number;
  readonly rate?: number;
  readonly jitter?: number;
  readonly window?: number;
  readonly packets: number | null;
}

const orNull = (time: Micros): number | null => (time === NEVER ? null : toSeconds(time));

export async function describeScenario(scenario: Scenario, at: number): Promise<Description> {
  const { source, network, radio } = scenario;
  const nodes = placeNodes(await tracksWithMoves(scenario), seconds(at));
  const neighbors = neighborsWithin(nodes, radio.range);
  const names = new Map([...(source.trace?.names ?? [])].map(([name, id]) => [id, name]));
  const written = source.document.mobility;
  return {
    formatVersion: 1,
    scenario: scenario.name,
    seed: scenario.seed,
    duration: orNull(scenario.duration),
    warmup: toSeconds(scenario.warmup),
    area: scenario.area,
    protocol: scenario.protocol,
    radio,
    mobility: source.trace?.format ?? String((isData(written) ? written.model : written) ?? 'static'),
    flows: scenario.flows.map((flow) => ({
      id: flow.id,
      type: flow.kind === FlowKind.TCP ? 'tcp' : 'cbr',
      from: flow.source,
      to: flow.destination,
      start: toSeconds(flow.start),
      stop: orNull(flow.stop),
      bytes: flow.bytes,
      ...(flow.kind === FlowKind.TCP ? { window: flow.window } : { rate: flow.rate, jitter: flow.jitter }),
      packets: flow.maxPackets || null,
    })),
    events: scenario.events.map((event) => ({ at: toSeconds(event.at), do: event.command })),
    expect: scenario.expectations.map(({ metric, operator, value }) => `${metric} ${operator} ${value}`),
    warnings: scenario.warnings.map(describeProblem),
    at,
    nodes: nodes.map((node) => ({ ...node, group: network.groupOf(node.id), name: names.get(node.id) })),
    links: [...neighbors].flatMap(([a, others]) => others.filter((b) => a < b).map((b) => [a, b] as const)),
    partitions: partitionsOf(neighbors),
  };
}

function partitionsOf(neighbors: ReadonlyMap<Address, readonly Address[]>): Address[][] {
  const unseen = new Set(neighbors.keys());
  const partitions: Address[][] = [];
  for (const first of unseen) {
    const members = [first];
    unseen.delete(first);
    for (const id of members) members.push(...neighbors.get(id)!.filter((other) => unseen.delete(other)));
    partitions.push(members.sort((a, b) => a - b));
  }
  return partitions.sort((a, b) => b.length - a.length);
}
