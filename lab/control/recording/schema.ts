import { z } from 'zod';
import { LIMITS } from '../../../core/limits.js';
import type { RunEvent, RunInfo } from '../../../emulator/control/api.js';

const { array, boolean, literal, number, object, record, string, tuple } = z;
const id = z.int();
const time = number().min(0);
const figure = number().nullable();
const counts = record(string(), number());
const direction = { from: id, to: id };

export const runSchema: z.ZodType<RunInfo> = object({
  scenario: string(),
  protocol: string(),
  clock: z.enum(['virtual', 'lockstep', 'real']),
  seed: number(),
  duration: figure,
warmup: time,
  area: tuple([number().min(0), number().min(0)]),
  ids: array(id).max(LIMITS.nodes),
  range: number().positive(),
  thresholdDbm: number(),
});

const fault = z.discriminatedUnion('kind', [
  object({ kind: literal('down'), ...direction, until: figure }),
  object({ kind: literal('loss'), ...direction, probability: number() }),
  object({ kind: literal('delay'), ...direction, delayMs: number() }),
  object({ kind: literal('jam'), x: number(), y: number(), radius: number().min(0) }),
  object({ kind: literal('partition'), groups: array(array(id)) }),
  object({ kind: literal('gps'), node: id }),
]);

function event<Topic extends string, Fields extends z.ZodRawShape>(
  topic: Topic,
  fields: Fields,
): z.ZodObject<{ topic: z.ZodLiteral<Topic>; t: typeof time } & Fields> {
  return object({ topic: literal(topic), t: time, ...fields }) as ReturnType<typeof event<Topic, Fields>>;
}

/** A recording may come from anyone, and the page trusts the shape of what it is sent. */
export const eventSchema: z.ZodType<RunEvent> = z.discriminatedUnion('topic', [
  event('status', { paused: boolean(), speed: figure, ended: boolean() }),
  event('positions', {
    nodes: array(object({ id, x: number(), y: number(), state: z.enum(['up', 'stopped', 'killed']) })),
  }),
  event('links', { links: array(tuple([id, id, number()])) }),
  event('faults', { faults: array(fault) }),
  event('paths', { paths: array(object({ flow: id, ...direction, path: array(id), stalled: boolean() })) }),
  event('overlays', {
    shapes: array(
      object({ layer: string(), kind: string(), nodes: array(id), points: array(number()), label: string(), tone: id }),
    ),
  }),
  event('statistics', {
    sent: number(),
    delivered: number(),
    inFlight: number(),
    drops: counts,
    deliveryRatio: figure,
    delayMs: object({ mean: figure, p50: figure, p99: figure }),
    meanHops: figure,
    goodputKbps: number(),
    control: counts,
    routingLoad: figure,
    discoveries: number(),
    fidelity: object({
      valid: boolean(),
      lagMs: object({ p50: number(), p99: number(), max: number() }),
      hostDrops: number(),
      advice: string().optional(),
    }).optional(),
  }),
  event('frames', {
    from: id,
    to: id.nullable(),
    type: string(),
    outcome: z.enum(['sent', 'acked', 'no-ack', 'queue-full', 'withdrawn']),
    attempts: id,
    packet: string().optional(),
  }),
  z.discriminatedUnion('kind', [
    event('packets', { kind: literal('sent'), node: id, packet: string(), to: id, flow: id }),
    event('packets', { kind: literal('delivered'), node: id, packet: string(), hops: id }),
  ]),
  event('drops', { node: id, packet: string(), reason: string() }),
  event('routes', { node: id, destination: id, nextHop: id.nullable() }),
  event('log', { kind: string(), node: id.nullable(), text: string() }),
  event('tables', {
    node: id,
    routes: array(object({ destination: id, nextHop: id.nullable(), hops: id, valid: boolean(), detail: string() })),
    omittedRoutes: id,
    neighbors: array(object({ id, rssiDbm: number(), age: number() })),
    gps: object({ x: number(), y: number(), vx: number(), vy: number() }).nullable(),
    facts: record(string(), string()),
    counters: counts,
  }),
]);
