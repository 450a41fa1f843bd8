import { distance, type Point } from '../../../core/geometry.js';

/** A direction, as a vector of length 1. Angles are never added or averaged, because they wrap at ±π. */
export type Unit = Point;

const ORIGIN: Point = { x: 0, y: 0 };

/** Undefined if the two points coincide. */
export function directionFrom(from: Point, to: Point): Unit | undefined {
  const length = distance(from, to);
  return length < 1e-6 ? undefined : { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
}

/** The direction of the sum (section 2.1.2). Undefined if they cancel out. */
export function combine(directions: readonly Unit[]): Unit | undefined {
  return directionFrom(
    ORIGIN,
    directions.reduce((sum, { x, y }) => ({ x: sum.x + x, y: sum.y + y }), ORIGIN),
  );
}

/** How far `point` lies ahead of `from` along a direction. */
export function progress(from: Point, direction: Unit, point: Point): number {
  return (point.x - from.x) * direction.x + (point.y - from.y) * direction.y;
}

/** Whole degrees from the x axis, 1 to 360, which leaves 0 to mean none on the wire. */
export function toBearing({ x, y }: Unit): number {
  const degrees = Math.round((Math.atan2(y, x) * 180) / Math.PI);
  return degrees <= 0 ? degrees + 360 : degrees;
}

const BY_BEARING: readonly Unit[] = Array.from({ length: 360 }, (_, index) => {
  const radians = ((index + 1) * Math.PI) / 180;
  return { x: Math.cos(radians), y: Math.sin(radians) };
});

export function fromBearing(bearing: number): Unit | undefined {
  return bearing === 0 ? undefined : BY_BEARING[bearing - 1];
}

/** The candidate that is most forward along a direction, if any is ahead of `from` at all. */
export function mostForward<Place extends Point>(
  from: Point,
  direction: Unit,
  candidates: readonly Place[],
): Place | undefined {
  let best: Place | undefined;
  let bestProgress = 0;
  for (const candidate of candidates) {
    const ahead = progress(from, direction, candidate);
    if (ahead <= bestProgress) continue;
    best = candidate;
    bestProgress = ahead;
  }
  return best;
}
