import type { Address } from '../../../core/address.js';
import { distance, type Point } from '../../../core/geometry.js';
import { NEVER, toSeconds } from '../../../core/time.js';
import { positionOn, type Leg } from '../track.js';

/** Metres between the end of one leg and the start of the next that are only rounding. */
const SEAM = 1e-6;

const round = (value: number): number => Number(value.toFixed(9));

/** One node's lines of an ns-2 movement file. A leg lasts until the next one starts, which may be before its end. */
export function* formatNs2(id: Address, legs: Iterable<Leg>): Generator<string> {
  const node = `$node_(${id})`;
  const place = ({ x, y }: Point): string[] => [`${node} set X_ ${round(x)}`, `${node} set Y_ ${round(y)}`];
  let before: Leg | undefined;
  for (const leg of legs) {
    const timed = (command: string): string => `$ns_ at ${toSeconds(leg.start)} "${command}"`;
    const speed = Math.hypot(leg.vx, leg.vy);
    const isCutShort = before && leg.start < before.end && (before.vx !== 0 || before.vy !== 0);
    const hasJumped = before && distance(positionOn(before, leg.start), leg) > SEAM;
    if (!before) yield* [...place(leg), `${node} set Z_ 0`];
    // Placing the node before it stops also shows a reader that the speed of 0 is no jump.
    if (hasJumped || (isCutShort && speed === 0)) yield* place(leg).map(timed);
    // After a jump, ns-2 would pull the node back to its last destination unless it is given another.
    if (speed > 0 || hasJumped || isCutShort) {
      const { x, y } = leg.end === NEVER ? leg : positionOn(leg, leg.end);
      yield timed(`${node} setdest ${round(x)} ${round(y)} ${Number(speed.toPrecision(12))}`);
    }
    before = leg;
  }
}
