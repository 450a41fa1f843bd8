import * as z from 'zod';
import { LIMITS } from '../../core/limits.js';
import { isData } from './document.js';
import { COORDINATE, flag, LENGTH, pair, quantity, range, SHARE, SPEED, TIME } from './values.js';

const count = { integer: true, min: 1, max: LIMITS.nodes };
const speed = range(SPEED, 'Metres a second, or [lowest, highest].').default([1, 20]);
const pause = range(TIME, 'How long a pause lasts, or [shortest, longest].');
const moving = {
  warmup: quantity({ ...TIME, max: LIMITS.mobilityWarmup }, 'Seconds of motion to skip before time 0.').default(0),
  timeScale: quantity({ min: 0.001, max: 1_000 }, 'Replays the same motion this many times as fast.').default(1),
  pinFlowEndpoints: flag('Keeps every source and destination where it starts.').default(false),
};

export const mobilityModels = z.discriminatedUnion('model', [
  z.strictObject({
    model: z.literal('static'),
    layout: z
      .enum(['random', 'grid', 'line', 'chain'])
      .describe('Places the nodes that have no "at".')
      .default('random'),
    spacing: quantity(LENGTH, 'Between neighbours in a grid or line: 0.8 of the radio range if left out.').optional(),
    columns: quantity(count, 'Of a grid, which is square if this is left out.').optional(),
  }),
  z.strictObject({ model: z.literal('random-waypoint'), speed, pause: pause.default([0, 0]), ...moving }),
  z.strictObject({
    model: z.literal('manhattan'),
    blocks: pair(count, '[across, down]', 'How many blocks the streets divide the area into.').default([10, 10]),
    speed,
    turnProbability: quantity(SHARE, 'The chance of a turn at a crossing, left or right alike.').default(0.5),
    pauseProbability: quantity(SHARE, 'The chance of a pause at a crossing.').default(0),
    pause: pause.default([0, 120]),
    ...moving,
  }),
  z.strictObject({
    model: z.literal('group'),
    groups: quantity(count, 'Divides the nodes that name no group: into tens if left out.').optional(),
    radius: quantity(LENGTH, "How far a member strays from its group's reference point.").default(250),
    speed,
    pause: pause.default([0, 0]),
    memberSpeed: range(SPEED, "Relative to the reference point: a quarter of the group's if left out.").optional(),
    ...moving,
  }),
  z.strictObject({
    model: z.literal('gauss-markov'),
    speed,
    alpha: quantity(SHARE, 'The memory from step to step: 0 is none, and 1 a straight line.').default(0.75),
    interval: quantity({ ...TIME, min: 0.01 }, 'The length of a step.').default(1),
    speedDeviation: quantity(SHARE, "The standard deviation, as a share of the node's mean speed.").default(0.2),
    directionDeviation: quantity({ min: 0, max: 360 }, 'The standard deviation in degrees.').default(45),
    ...moving,
  }),
  z.strictObject({
    model: z.literal('trace'),
    file: z.string().min(1).describe('An ns-2, BonnMotion, CORE or SUMO movement file.'),
    activity: z.string().min(1).describe("SUMO's activity file, which starts and stops nodes.").optional(),
    absent: z.enum(['parked', 'switched-off']).describe('A SUMO vehicle outside the span of its samples.').optional(),
    offset: pair(COORDINATE, '[x, y]', 'Added to every position.').optional(),
    zeroSpeed: z.enum(['stop', 'jump']).describe('What a setdest at speed 0 does.').optional(),
    setdest: z.enum(['destination', 'position']).describe('What the point of a setdest is.').optional(),
    fourNumbers: z.enum(['x-y-z-speed', 'x-y-speed-status']).describe('What a setdest of four holds.').optional(),
    dimensions: z.literal([2, 3]).describe('Coordinates in each waypoint of a BonnMotion file.').optional(),
    ...moving,
  }),
]);

/** A word stands for `{model: word}`. With no model, a file means a trace and a layout means no motion. */
function nameModel(input: unknown): unknown {
  if (typeof input === 'string') return { model: input };
  if (!isData(input) || 'model' in input) return input;
  return 'file' in input ? { model: 'trace', ...input } : 'layout' in input ? { model: 'static', ...input } : input;
}

export const mobilitySchema = z.preprocess(nameModel, mobilityModels).describe('How the nodes move.');

export type MobilityInput = z.output<typeof mobilityModels>;
export type ModelInput<Name extends MobilityInput['model']> = Extract<MobilityInput, { model: Name }>;
