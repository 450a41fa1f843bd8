import type { Address } from '../../../core/address.js';
import { clamp, type Point } from '../../../core/geometry.js';
import type { NodeContext } from '../../context.js';
import { ownPosition } from '../direction/position.js';
import { fromBearing, toBearing } from '../direction/vectors.js';
import type { LinkStateRouting } from '../fisheye/link-state.js';
import type { Coordinates } from './coordinates.js';

const STEPS_IN_RANGE = 50;
/** The largest signed number that takes one byte. */
const MAX_STEPS = 63;

/**
 * Each link state carries its node's fix and where that node's neighbours were, so the topology table is the
 * cache, and expires it.
 */
export function gpsCoordinates(context: NodeContext, links: LinkStateRouting, maxFixAge: number): Coordinates {
  const metresPerStep = context.pathLoss.radio.range / STEPS_IN_RANGE;
  const toSteps = (metres: number): number => clamp(Math.round(metres / metresPerStep), -MAX_STEPS, MAX_STEPS);
  const of = (id: Address): Point | undefined =>
    id === context.id ? ownPosition(context, maxFixAge) : (links.topology.entries.get(id)?.state.position ?? undefined);
  return {
    areGlobal: true,
    of,
    ofListed(_id, { position, offsets }, slot) {
      const x = offsets[2 * slot] ?? 0;
      const y = offsets[2 * slot + 1] ?? 0;
      if (!position || (x === 0 && y === 0)) return undefined;
      return { x: position.x + x * metresPerStep, y: position.y + y * metresPerStep };
    },
    ofSender: ({ from, packet }) => packet.direction?.position ?? of(from),
    annotateLinkState(neighbors) {
      const position = of(context.id);
      if (!position) return {};
      const offsets = neighbors.flatMap(({ id }) => {
        const { x, y } = of(id) ?? position;
        return [toSteps(x - position.x), toSteps(y - position.y)];
      });
      return { position, offsets };
    },
    headers: () => ({ direction: { position: of(context.id) } }),
    writeDirection: ({ direction }) => ({ bearing: toBearing(direction) }),
    readDirection: ({ bearing }) => fromBearing(bearing),
  };
}
