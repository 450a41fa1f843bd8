import type { Point } from '../../core/geometry.js';
import { toSeconds, type Micros } from '../../core/time.js';

/** Straight motion at a constant velocity, from `start` up to but not including `end`. */
export interface Leg {
  readonly start: Micros;
  /** NEVER for the last leg. */
  readonly end: Micros;
  /** The position at `start`. It differs from the end of the leg before only at a jump. */
  readonly x: number;
  readonly y: number;
  /** Metres a second. */
  readonly vx: number;
  readonly vy: number;
}

/** One node's motion as a pure function of time: the answer never depends on what was asked before. */
export interface Track {
  /** The leg that holds `time`, for any time from 0. */
  legAt(time: Micros): Leg;
}

export function positionOn(leg: Leg, time: Micros): Point {
  const elapsed = toSeconds(time - leg.start);
  return { x: leg.x + leg.vx * elapsed, y: leg.y + leg.vy * elapsed };
}
