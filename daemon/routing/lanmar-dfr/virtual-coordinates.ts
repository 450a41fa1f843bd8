import type { Address } from '../../../core/address.js';
import { clamp, type Point } from '../../../core/geometry.js';
import type { NodeContext } from '../../context.js';
import { combine, directionFrom } from '../direction/vectors.js';
import type { LinkStateRouting } from '../fisheye/link-state.js';
import type { Neighbor } from '../fisheye/neighbors.js';
import { align } from './align.js';
import type { Coordinates } from './coordinates.js';
import { trilaterate, type Ranges } from './trilaterate.js';

const STEPS_IN_RANGE = 100;
/** The largest number that takes one byte. */
const MAX_STEPS = 127;
/** Predecessors named in an entry, to convey a direction. */
const MAX_NAMED = 3;
/** Ranges to one node that are used, the freshest first. In a dense network, more would cost much and add little. */
const MAX_RANGES = 12;

/**
 * A private map of the nodes within two hops, drawn at each update from ranges alone. Each map is turned to fit
 * the last, so that a direction keeps its meaning. No two nodes share axes, so a direction is sent as the
 * predecessors that give it, which the receiver finds on its own map.
 */
export function virtualCoordinates(context: NodeContext, links: LinkStateRouting): Coordinates {
  const metresPerStep = context.pathLoss.radio.range / STEPS_IN_RANGE;
  let map: ReadonlyMap<Address, Point> = new Map();

  function redraw(neighbors: readonly Neighbor[], ownSteps: readonly number[]): void {
    const ids = [context.id];
    for (const [id, { hops }] of links.paths().entries()) if (hops <= 2) ids.push(id);
    const indexOf = new Map(ids.map((id, index) => [id, index]));
    const ranges: Ranges = { a: [], b: [], metres: [] };
    const rangesTo = new Uint8Array(ids.length);
    const add = (a: number, b: number | undefined, steps: number): void => {
      if (b === undefined || a === b || rangesTo[b]! >= MAX_RANGES) return;
      rangesTo[b]!++;
      ranges.a.push(a);
      ranges.b.push(b);
      ranges.metres.push(clamp(steps, 1, MAX_STEPS) * metresPerStep);
    };
    neighbors.forEach(({ id }, slot) => add(0, indexOf.get(id), ownSteps[slot]!));
    for (let index = 1; index < ids.length; index++) {
      const state = links.topology.entries.get(ids[index]!)?.state;
      if (!state) continue;
      for (let slot = 0, id = 0; slot < Math.min(state.ranges.length, state.neighborGaps.length); slot++) {
        id += state.neighborGaps[slot]!;
        // This node's own ranges are newer than what others say of it.
        if (id !== context.id) add(index, indexOf.get(id), state.ranges[slot]!);
      }
    }
    const drawn = new Map<Address, Point>();
    trilaterate(ids.length, ranges).forEach((point, index) => point && drawn.set(ids[index]!, point));
    map = align(drawn, map);
  }

  return {
    areGlobal: false,
    of: (id) => map.get(id),
    ofListed: (id) => map.get(id),
    ofSender: ({ from }) => map.get(from),
    annotateLinkState(neighbors) {
      const ranges = neighbors.map(({ rssiDbm }) =>
        clamp(Math.round(context.pathLoss.distanceFor(rssiDbm) / metresPerStep), 1, MAX_STEPS),
      );
      redraw(neighbors, ranges);
      return { ranges };
    },
    headers: () => ({}),
    writeDirection: ({ references }) => ({
      predecessors: references.slice(0, MAX_NAMED).map(({ predecessor }) => predecessor),
    }),
    readDirection: ({ predecessors }, sender) =>
      combine(predecessors.flatMap((id) => (map.has(id) && directionFrom(sender, map.get(id)!)) || [])),
  };
}
