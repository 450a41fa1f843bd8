import type { Address } from '../../core/address.js';
import { distanceSquared, type Point } from '../../core/geometry.js';
import type { Micros } from '../../core/time.js';
import { positionOn, type Track } from '../../emulator/mobility/track.js';

export interface PlacedNode extends Point {
  readonly id: Address;
}

export function placeNodes(tracks: ReadonlyMap<Address, Track>, time: Micros): PlacedNode[] {
  return [...tracks].map(([id, track]) => ({ id, ...positionOn(track.legAt(time), time) }));
}

/** Each node's neighbours, in the order of `nodes`. */
export function neighborsWithin(nodes: readonly PlacedNode[], range: number): Map<Address, Address[]> {
  const isNeighbor = (a: PlacedNode, b: PlacedNode): boolean => a !== b && distanceSquared(a, b) <= range * range;
  return new Map(nodes.map((a) => [a.id, nodes.filter((b) => isNeighbor(a, b)).map(({ id }) => id)]));
}
