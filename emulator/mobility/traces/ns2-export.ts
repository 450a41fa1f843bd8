import type { Address } from '../../../core/address.js';
import { distance, type Point } from '../../../core/geometry.js';
import { NEVER, toSeconds } from '../../../core/time.js';
import { positionOn, type Leg } from '../track.js';

/** Metres between the end of one leg and the start of the next that are only rounding. */
const SEAM = 1e-6;

const round = (value: number): number => Number(value.toFixed(9));

export function endOf(leg: Leg): Point {
  return leg.end === NEVER ? leg : positionOn(leg, leg.end);
}

/** The lines of an ns-2 movement file for one leg of a node. `before` is its last leg, if it has had one. */
export function formatLeg(id: Address, leg: Leg, before: Leg | undefined): string[] {
  const node = `$node_(${id})`;
  const timed = (command: string): string => `$ns_ at ${toSeconds(leg.start)} "${command}"`;
  const place = [`${node} set X_ ${round(leg.x)}`, `${node} set Y_ ${round(leg.y)}`];
  const hasJumped = before !== undefined && distance(endOf(before), leg) > SEAM;
  const lines = !before ? [...place, `${node} set Z_ 0`] : hasJumped ? place.map(timed) : [];
  const speed = Math.hypot(leg.vx, leg.vy);
  // After a jump, ns-2 would pull the node back to its last destination unless it is given another.
  if (speed > 0 || hasJumped) {
    const { x, y } = endOf(leg);
    lines.push(timed(`${node} setdest ${round(x)} ${round(y)} ${Number(speed.toPrecision(12))}`));
  }
  return lines;
}
