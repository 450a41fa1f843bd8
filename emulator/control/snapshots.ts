import { distance } from '../../core/geometry.js';
import type { World } from '../world.js';
import type { Fault, Link, NodePosition } from './api.js';
import { round } from './text.js';

export function positionsOf(world: World): NodePosition[] {
  return world.presentIds.map((id) => {
    const { x, y } = world.mobility.position(id, world.now);
    return { id, x: round(x, 2), y: round(y, 2), state: world.stateOf(id)! };
  });
}

/** The links that work both ways, each once, with the lower id first. */
export function linksOf({ ids, channel, mobility, now }: World): Link[] {
  const places = new Map(ids.map((id) => [id, mobility.position(id, now)]));
  const links: Link[] = [];
  for (const a of ids) {
    for (const b of channel.neighbors(a)) {
      if (a < b) links.push([a, b, round(channel.pathLoss.dbmAt(distance(places.get(a)!, places.get(b)!)), 1)]);
    }
  }
  return links;
}

export function faultsOf({ channel, gps }: World): Fault[] {
  return [...channel.faults.list(), ...[...gps.switchedOff].map((node) => ({ kind: 'gps' as const, node }))];
}
