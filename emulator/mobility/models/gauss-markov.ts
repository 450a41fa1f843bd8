import type { Point } from '../../../core/geometry.js';
import type { Random } from '../../../core/random.js';
import type { Waypoint } from '../waypoints.js';
import { randomPoint, type Area, type Range } from './layouts.js';

export interface GaussMarkovConfig {
  readonly area: Area;
  /** Each node draws its mean speed from this, once. */
  readonly speed: Range;
  /** How much of the last step's speed and direction carries over: 0 is none, and 1 a straight line. */
  readonly alpha: number;
  readonly interval: number;
  /** As a share of the node's mean speed. */
  readonly speedDeviation: number;
  /** In degrees. */
  readonly directionDeviation: number;
}

/** Speed and direction wander about their means, each step correlated with the last. Edges reflect the node. */
export function* gaussMarkov(config: GaussMarkovConfig, random: Random, start?: Point): Generator<Waypoint> {
  const { area, alpha, interval } = config;
  let { x, y } = start ?? randomPoint(area, random);
  const meanSpeed = random.between(...config.speed);
  const meanDirection = random.between(0, 2 * Math.PI);
  const step = (noise: number): number => alpha * noise + Math.sqrt(1 - alpha * alpha) * random.normal();
  // Both have unit variance from the first step, so the motion has no transient.
  let speedNoise = random.normal();
  let directionNoise = random.normal();

  yield { time: 0, x, y };
  for (let steps = 1; meanSpeed > 0; steps++) {
    const metres = interval * meanSpeed * Math.max(0, 1 + config.speedDeviation * speedNoise);
    const direction = meanDirection + ((config.directionDeviation * Math.PI) / 180) * directionNoise;
    x += metres * Math.cos(direction);
    y += metres * Math.sin(direction);
    yield { time: steps * interval, x: fold(x, area[0]), y: fold(y, area[1]) };
    speedNoise = step(speedNoise);
    directionNoise = step(directionNoise);
  }
}

/** Maps a walk on an endless line to one that bounces between 0 and `size`. */
function fold(value: number, size: number): number {
  const phase = Math.abs(value) % (2 * size);
  return phase > size ? 2 * size - phase : phase;
}
