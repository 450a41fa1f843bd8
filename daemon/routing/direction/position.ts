import type { Point } from '../../../core/geometry.js';
import { seconds } from '../../../core/time.js';
import type { NodeContext } from '../../context.js';

/** This node's position in whole metres, unless its last fix is too old to trust. */
export function ownPosition({ fix, now }: NodeContext, maxFixAge: number): Point | undefined {
  return fix && now - fix.at <= seconds(maxFixAge) ? { x: Math.round(fix.x), y: Math.round(fix.y) } : undefined;
}
