import type { Address } from '../../../core/address.js';
import type { Point } from '../../../core/geometry.js';
import type { Draft, Frame, Packet } from '../../../proto/messages.js';
import type { NodeContext } from '../../context.js';
import type { Heading } from '../direction/direction-cache.js';
import { ownPosition } from '../direction/position.js';
import { fromBearing, toBearing, type Unit } from '../direction/vectors.js';
import type { LinkStateRouting } from '../fisheye/link-state.js';
import type { Neighbor } from '../fisheye/neighbors.js';
import type { LinkState } from '../fisheye/topology.js';
import type { LandmarkEntry } from '../lanmar/landmarks.js';

/** The paper's neighbour coordinates cache, and how positions and directions are put on the wire. */
export interface Coordinates {
  /** Whether the axes are those of the map, and so the same at every node. */
  readonly areGlobal: boolean;
  /** This node, or another within its scope. */
  of(id: Address): Point | undefined;
  ofSender(frame: Frame): Point | undefined;
  /** Called once for each periodic link state update. */
  annotateLinkState(neighbors: readonly Neighbor[]): Draft<LinkState>;
  headers(): Draft<Packet>;
  writeDirection(heading: Heading): Draft<LandmarkEntry>;
  /** The previous-hop direction in a neighbour's entry, on this node's axes. */
  readDirection(entry: LandmarkEntry, sender: Point): Unit | undefined;
}

/** Each link state carries its node's fix, so the topology table is the cache and expires it. */
export function gpsCoordinates(context: NodeContext, links: LinkStateRouting, maxFixAge: number): Coordinates {
  const of = (id: Address): Point | undefined =>
    id === context.id ? ownPosition(context, maxFixAge) : (links.topology.entries.get(id)?.state.position ?? undefined);
  return {
    areGlobal: true,
    of,
    ofSender: ({ from, packet }) => packet.direction?.position ?? of(from),
    annotateLinkState: () => ({ position: of(context.id) }),
    headers: () => ({ direction: { position: of(context.id) } }),
    writeDirection: ({ direction }) => ({ bearing: toBearing(direction) }),
    readDirection: ({ bearing }) => fromBearing(bearing),
  };
}
