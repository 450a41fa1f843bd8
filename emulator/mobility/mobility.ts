import type { Address } from '../../core/address.js';
import { distance, type Point } from '../../core/geometry.js';
import { NEVER, seconds, toSeconds, type Micros } from '../../core/time.js';
import { positionOn, type Leg, type Track } from './track.js';

/** Where every node is: the scenario's tracks, and any moves ordered during the run. */
export class Mobility {
  /** In ascending order. */
  readonly ids: readonly Address[];
  private readonly tracks: Map<Address, Track>;

  constructor(tracks: ReadonlyMap<Address, Track>) {
    this.tracks = new Map(tracks);
    this.ids = [...tracks.keys()].sort((a, b) => a - b);
  }

  legAt(id: Address, time: Micros): Leg {
    return this.tracks.get(id)!.legAt(time);
  }

  position(id: Address, time: Micros): Point {
    return positionOn(this.legAt(id, time), time);
  }

  /** From `now`, the node leaves its track for `target`, in a jump or at `speed`, and stays there. */
  move(id: Address, now: Micros, target: Point, speed?: number): void {
    const from = this.position(id, now);
    const arrival = speed === undefined ? now : now + seconds(distance(from, target) / speed);
    const span = toSeconds(arrival - now);
    const rest: Leg = { start: arrival, end: NEVER, x: target.x, y: target.y, vx: 0, vy: 0 };
    const travel: Leg =
      span > 0
        ? {
            start: now,
            end: arrival,
            x: from.x,
            y: from.y,
            vx: (target.x - from.x) / span,
            vy: (target.y - from.y) / span,
          }
        : rest;
    this.tracks.set(id, { legAt: (time) => (time < arrival ? travel : rest) });
  }
}
