import type { Address } from '../../core/address.js';
import { distanceSquared } from '../../core/geometry.js';
import type { World } from '../../emulator/world.js';

/** Whether a chain of working links joins two nodes now. The search heads for the goal, so a yes comes quickly. */
export function isConnected(world: World, from: Address, to: Address): boolean {
  if (world.stateOf(from) !== 'up' || world.stateOf(to) !== 'up') return false;
  const goal = world.mobility.position(to, world.now);
  const seen = new Set([from]);
  const stack = [from];
  while (stack.length > 0 && !seen.has(to)) {
    let nearest = Infinity;
    for (const id of world.channel.neighbors(stack.pop()!)) {
      if (seen.has(id)) continue;
      seen.add(id);
      const remaining = distanceSquared(world.mobility.position(id, world.now), goal);
      if (remaining < nearest) {
        nearest = remaining;
        stack.push(id);
      } else stack.splice(-1, 0, id);
    }
  }
  return seen.has(to);
}

/** The fewest hops between two nodes now, or undefined if no path joins them. */
export function shortestHops(world: World, from: Address, to: Address): number | undefined {
  const hopsTo = new Map([[from, 0]]);
  for (const [reached, hops] of hopsTo) {
    if (hopsTo.has(to)) break;
    for (const id of world.channel.neighbors(reached)) if (!hopsTo.has(id)) hopsTo.set(id, hops + 1);
  }
  return hopsTo.get(to);
}
