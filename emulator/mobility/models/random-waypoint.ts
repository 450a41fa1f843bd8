import { distance, type Point } from '../../../core/geometry.js';
import type { Random } from '../../../core/random.js';
import type { Waypoint } from '../waypoints.js';
import { randomPoint, type Area, type Range } from './layouts.js';

export interface RandomWaypointConfig {
  readonly area: Area;
  readonly speed: Range;
  readonly pause: Range;
}

/** Travels to a random point at a random speed, pauses, and does so again. */
export function* randomWaypoint(config: RandomWaypointConfig, random: Random, start?: Point): Generator<Waypoint> {
  let here = start ?? randomPoint(config.area, random);
  for (let time = 0; ;) {
    yield { time, x: here.x, y: here.y };
    const target = randomPoint(config.area, random);
    const speed = random.between(...config.speed);
    if (speed === 0) return;
    time += distance(here, target) / speed;
    here = target;
    const pause = random.between(...config.pause);
    if (pause > 0) yield { time, x: here.x, y: here.y };
    time += pause;
  }
}
