import type { Address } from '../../core/address.js';
import type { RadioModel } from '../../core/path-loss.js';
import { seconds, type Micros } from '../../core/time.js';
import type { Needs } from '../../proto/node-contract.js';
import { choice, duration, flag, integer, nodeRows, number, type Parameter, type ValuesOf } from '../parameters.js';
import { defaultSide, Grid, largestSide } from './regions.js';

const MAX_REGIONS = 1_000_000;

/** A switch that follows `layer` unless it is set. */
function extension(about: string): Parameter<boolean | undefined> {
  return { kind: 'boolean', default: undefined, about: `${about} On unless layer is basic.` };
}

export const LAYER_PARAMETERS = {
  layer: choice(['extended', 'basic'], 'Whether the five extensions are on or off, where they are not set singly.'),
  selectiveSync: extension('Selective state synchronisation: transfer only hard state.'),
  selectiveChecks: extension('Selective consistency checks: backups do not check forwarded messages.'),
  directReceipt: extension('Direct Receipt: a client also talks to the virtual nodes of neighbouring regions.'),
  longLinks: extension('Long Links: a virtual node accepts whatever it hears.'),
  directedBroadcast: extension('Directed Broadcast: unicast to the leader, which backups overhear.'),
  replication: flag(true, 'Whether backups keep a replica. Without one, each new leader starts afresh.'),

  regionSize: number(undefined, 'The side of a region. By default, the largest that the range covers.', {
    unit: 'm',
    min: 1,
  }),
  regionMargin: number(0, 'How far past its border a node stays in a region, against GPS noise.', {
    unit: 'm',
    min: 0,
  }),
  pureClients: nodeRows(['node'], 'Nodes that emulate no virtual node, such as [{node: 3}].'),

  heartbeatInterval: duration(4, 'The mean time between the heartbeats of a leader.', 0.01),
  allowedHeartbeatLoss: integer(1, 'Heartbeats that may be missed in a row before the leader is doubted.', 0, 100),
  leaderSilence: duration(0.05, 'How long a backup waits for a message that its leader should send.', 0.001),
  replyWait: duration(0.03, 'How long a request for the leader waits for its reply.', 0.001),
  electionBackoff: duration(0.06, 'The window in which candidates speak, the fittest first.', 0.001),

  inputHold: duration(0.005, 'How long inputs are held, to be ordered by their time of sending.'),
  sendJitter: duration(0.001, 'The most that a leader delays its output, so that regions do not send in step.'),
  syncInterval: duration(0.25, 'The least time between the requests of a backup for state.', 0.001),
  statePieceBytes: integer(1400, 'The most state that one frame carries.', 16, 2200),
  audit: flag(true, 'Whether backups compare their hard state with the hash in each heartbeat.'),
};

/** Wrapped, or `defineProtocol` would infer that these are all of a protocol's parameters. */
export type LayerValues = Readonly<ValuesOf<typeof LAYER_PARAMETERS>>;

type Switch = 'selectiveSync' | 'selectiveChecks' | 'directReceipt' | 'longLinks' | 'directedBroadcast';
type Span = 'heartbeatInterval' | 'leaderSilence' | 'replyWait' | 'electionBackoff' | 'inputHold' | 'sendJitter';

/** The parameters with every default resolved, and spans in microseconds. */
export type Settings = Readonly<
  Record<Switch | 'replication' | 'audit', boolean> &
    Record<Span | 'syncInterval' | 'leaderTimeout', Micros> &
    Record<'regionMargin' | 'statePieceBytes', number>
>;

export function settingsOf(values: LayerValues): Settings {
  const extended = values.layer === 'extended';
  return {
    selectiveSync: values.selectiveSync ?? extended,
    selectiveChecks: values.selectiveChecks ?? extended,
    directReceipt: values.directReceipt ?? extended,
    longLinks: values.longLinks ?? extended,
    directedBroadcast: values.directedBroadcast ?? extended,
    replication: values.replication,
    audit: values.audit,
    heartbeatInterval: seconds(values.heartbeatInterval),
    leaderTimeout: seconds(values.heartbeatInterval * 1.1 * (values.allowedHeartbeatLoss + 1) + values.replyWait),
    leaderSilence: seconds(values.leaderSilence),
    replyWait: seconds(values.replyWait),
    electionBackoff: seconds(values.electionBackoff),
    inputHold: seconds(values.inputHold),
    sendJitter: seconds(values.sendJitter),
    syncInterval: seconds(values.syncInterval),
    regionMargin: values.regionMargin,
    statePieceBytes: values.statePieceBytes,
  };
}

export function gridOf(values: LayerValues, area: readonly [number, number], range: number): Grid {
  const uncovered = 2 * Math.SQRT2 * values.regionMargin;
  return new Grid(area, values.regionSize ?? defaultSide(area, range - uncovered));
}

/** A protocol's `needs`. */
export function layerNeeds(values: LayerValues): Needs {
  return { gps: true, promiscuous: settingsOf(values).directedBroadcast };
}

interface Network {
  readonly ids: readonly Address[];
  readonly radio: RadioModel;
  readonly area: readonly [number, number];
}

interface Problem {
  readonly parameter: keyof LayerValues;
  readonly cause: string;
  readonly suggestion?: string;
}

/** A protocol's `check`. */
export function checkLayer(values: LayerValues, network: Network): Problem[] {
  const strangers = values.pureClients.filter(({ node }) => !network.ids.includes(node));
  return [
    ...checkRegions(values, network),
    ...strangers.map(({ node }): Problem => ({ parameter: 'pureClients', cause: `there is no node ${node}` })),
  ];
}

function checkRegions(values: LayerValues, { radio: { range }, area }: Network): Problem[] {
  const { regionSize, regionMargin } = values;
  const largest = largestSide(range) - regionMargin;
  if (largest < 1) {
    const cause = `a radio range of ${range} m covers no region with a margin of ${regionMargin} m`;
    return [{ parameter: 'regionMargin', cause, suggestion: 'Lower regionMargin, or raise radio.range.' }];
  }
  if (regionSize !== undefined && regionSize > largest) {
    const span = Math.ceil(2 * Math.SQRT2 * (regionSize + regionMargin));
    return [
      {
        parameter: 'regionSize',
        cause: `regions of ${regionSize} m are too large for a radio range of ${range} m: nodes in neighbouring regions can be ${span} m apart`,
        suggestion: `Set regionSize to at most ${Math.floor(largest * 10) / 10}, or radio.range to at least ${span}.`,
      },
    ];
  }
  const { count } = gridOf(values, area, range);
  if (count <= MAX_REGIONS) return [];
  const cause = `the area holds ${count} regions, and the limit is ${MAX_REGIONS}`;
  return [{ parameter: 'regionSize', cause, suggestion: 'Use larger regions or a smaller area.' }];
}
