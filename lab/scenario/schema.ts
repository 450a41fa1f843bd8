import * as z from 'zod';
import { LIMITS } from '../../core/limits.js';
import { PROPAGATION_MODELS } from '../../core/path-loss.js';
import { MAX_PAYLOAD_BYTES } from '../../proto/messages.js';
import { mobilitySchema } from './mobility-schema.js';
import { COORDINATE, flag, LENGTH, NODE_ID, pair, quantity, range, SHARE, SPEED, TIME } from './values.js';
import type { QuantityRules } from './values.js';

export const NODE_COUNT: QuantityRules = { integer: true, min: 1, max: LIMITS.nodes };
const BITRATE: QuantityRules = { unit: 'bps', min: 1_000, max: 10e9 };
const DECIBELS: QuantityRules = { unit: 'dB', min: 0, max: 100 };

/** The rules for a flow's numbers, wherever they are written. */
export const FLOW_RULES = {
  from: NODE_ID,
  to: NODE_ID,
  start: TIME,
  stop: TIME,
  bytes: { unit: 'B', integer: true, min: 1, max: MAX_PAYLOAD_BYTES },
  rate: { unit: '/s', min: 1e-6, max: LIMITS.packetsPerSecond },
  jitter: SHARE,
  packets: { integer: true, min: 1, max: 2 ** 32 - 1 },
  window: { integer: true, min: 1, max: 10_000 },
} as const satisfies Record<string, QuantityRules>;

const node = z
  .strictObject({
    id: quantity(NODE_ID, 'One more than the id before, if left out.'),
    count: quantity(NODE_COUNT, 'Makes this entry stand for several nodes with consecutive ids.'),
    at: pair(COORDINATE, '[x, y]', 'Where the node is at time 0.'),
    pinned: flag('Keeps the node where it starts, whatever the mobility model.'),
    group: quantity(NODE_ID, 'The group, for LANMAR and for group mobility.'),
  })
  .partial();

const radio = z
  .strictObject({
    propagation: z.enum(PROPAGATION_MODELS).describe('How the signal weakens with distance.'),
    range: quantity(LENGTH, 'How far a frame can be received.'),
    carrierSenseRange: quantity(LENGTH, 'How far a frame keeps others from sending: 2.2 times the range if left out.'),
    bitrate: quantity(BITRATE, 'For unicast data.'),
    basicRate: quantity(BITRATE, 'For broadcasts, ACKs, RTS and CTS.'),
    rtsCts: flag('Reserves the air before each unicast.'),
    txPowerDbm: quantity({ unit: 'dBm', min: -100, max: 100 }, 'Shifts signal strengths, but not the range.'),
    frequencyHz: quantity({ unit: 'Hz', min: 1e6, max: 1e12 }, 'The carrier frequency.'),
    antennaHeight: quantity({ unit: 'm', min: 0.01, max: 10_000 }, 'For two-ray propagation.'),
    pathLossExponent: quantity({ min: 1, max: 10 }, 'For log-distance propagation.'),
    shadowingDb: quantity(DECIBELS, 'The standard deviation of log-normal shadowing.'),
    fading: z.enum(['none', 'rayleigh', 'rician']).describe('Fast fading.'),
    ricianK: quantity({ min: 0, max: 1e6 }, 'The power of the direct ray over that of the scattered ones.'),
    captureDb: quantity(DECIBELS, 'How much stronger than a later frame an earlier one must be to survive it.'),
    queueLength: quantity({ integer: true, min: 1, max: 100_000 }, 'Frames that the interface queue holds.'),
    attempts: quantity({ integer: true, min: 1, max: 255 }, 'Tries at a unicast before the link counts as broken.'),
  })
  .partial();

const gps = z
  .strictObject({
    rate: quantity({ unit: '/s', min: 0.001, max: 100 }, 'Fixes a second.'),
    noise: quantity({ ...LENGTH, min: 0 }, 'The standard deviation of each coordinate.'),
    speedNoise: quantity(SPEED, 'The standard deviation of each component of velocity.'),
    outageShare: quantity(SHARE, 'The share of the time for which a node has no fix.'),
    outageLength: quantity({ ...TIME, min: 0.001 }, 'How long one outage lasts.'),
    latitude: quantity({ min: -89, max: 89 }, 'Of the point (0, 0), in degrees.'),
    longitude: quantity({ min: -180, max: 180 }, 'Of the point (0, 0), in degrees.'),
  })
  .partial();

const traffic = z
  .strictObject({
    type: z.enum(['cbr', 'tcp']).describe('Packets at a constant rate, or a bulk transfer.'),
    from: quantity(FLOW_RULES.from, 'The source node.'),
    to: quantity(FLOW_RULES.to, 'The destination node.'),
    pairs: quantity({ integer: true, min: 0, max: LIMITS.flows }, 'This many flows between random nodes.'),
    disjoint: flag('With pairs: no two flows share a node.'),
    file: z.string().min(1).describe("A CSV table of flows, or the output of ns-2's cbrgen."),
    start: range(FLOW_RULES.start, 'When the flow begins, or [earliest, latest].'),
    stop: quantity(FLOW_RULES.stop, 'When the flow ends: never, if left out.'),
    bytes: quantity(FLOW_RULES.bytes, 'The payload of a packet.'),
    rate: quantity(FLOW_RULES.rate, 'CBR: packets a second.'),
    jitter: quantity(FLOW_RULES.jitter, 'CBR: each gap varies by up to this share of itself, either way.'),
    packets: quantity(FLOW_RULES.packets, 'The flow ends after this many packets.'),
    window: quantity(FLOW_RULES.window, "TCP: the receiver's window in segments."),
  })
  .partial();

const event = z.strictObject({
  at: quantity(TIME, 'When to run the command.'),
  do: z.string().min(1).describe('A line of the control shell.'),
});

const protocol = z
  .looseObject({
    name: z.string().describe('A built-in protocol, or extensions of AODV joined by "+".'),
    module: z.string().min(1).describe('A JavaScript file that exports your own protocol.'),
  })
  .partial();

export const scenarioSchema = z
  .strictObject({
    $schema: z.string().describe('Where an editor finds this schema.'),
    description: z.string().describe('What the scenario shows.'),
    seed: quantity({ integer: true, min: 0, max: Number.MAX_SAFE_INTEGER }, 'Decides everything random.'),
    duration: quantity({ ...TIME, min: 0.001 }, 'How long to run. Without it, a live run goes on until stopped.'),
    warmup: quantity(TIME, 'Packets sent before this time are not counted.'),
    area: pair(LENGTH, '[width, height]', 'The field, from the point (0, 0).'),
    nodes: z
      .union([z.array(node).min(1).max(LIMITS.nodes), quantity(NODE_COUNT)])
      .describe("A count or a list. With a trace, leave it out to use the trace's own ids."),
    protocol: z.union([z.string(), protocol]).describe('A name, or a map of the name and parameters.'),
    radio: radio.describe('The radio that every node has.'),
    gps: gps.describe('The position fixes that nodes get.'),
    mobility: mobilitySchema,
    traffic: z.array(traffic).max(LIMITS.flows).describe('The flows of data.'),
    events: z.array(event).max(LIMITS.events).describe('Commands to run at set times.'),
    expect: z.record(z.string(), z.unknown()).describe('Conditions on the summary, such as deliveryRatio: ">= 0.95".'),
    measure: z
      .strictObject({ pathOptimality: flag("Counts each packet's hops beyond the shortest path.").optional() })
      .describe('Measurements that cost time.'),
  })
  .partial();

export type ScenarioInput = z.output<typeof scenarioSchema>;
export type NodeInput = z.output<typeof node>;
export type TrafficInput = z.output<typeof traffic>;
