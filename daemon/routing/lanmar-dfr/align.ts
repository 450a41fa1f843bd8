import type { Address } from '../../../core/address.js';
import type { Point } from '../../../core/geometry.js';

type Places = ReadonlyMap<Address, Point>;

/** Moves, turns and perhaps mirrors a map to lie as closely as it can on another (orthogonal Procrustes). */
export function align(map: Places, target: Places): Places {
  const shared = [...map.keys()].filter((id) => target.has(id));
  if (shared.length === 0) return map;
  const from = centreOf(map, shared);
  const to = centreOf(target, shared);
  let [xx, xy, yx, yy] = [0, 0, 0, 0];
  for (const id of shared) {
    const p = map.get(id)!;
    const q = target.get(id)!;
    xx += (p.x - from.x) * (q.x - to.x);
    xy += (p.x - from.x) * (q.y - to.y);
    yx += (p.y - from.y) * (q.x - to.x);
    yy += (p.y - from.y) * (q.y - to.y);
  }
  const mirror = xx * yy < xy * yx ? -1 : 1;
  const angle = Math.atan2(xy - mirror * yx, xx + mirror * yy);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const aligned = new Map<Address, Point>();
  for (const [id, point] of map) {
    const x = point.x - from.x;
    const y = mirror * (point.y - from.y);
    aligned.set(id, { x: to.x + x * cos - y * sin, y: to.y + x * sin + y * cos });
  }
  return aligned;
}

function centreOf(map: Places, ids: readonly Address[]): Point {
  const mean = (axis: keyof Point): number => ids.reduce((sum, id) => sum + map.get(id)![axis], 0) / ids.length;
  return { x: mean('x'), y: mean('y') };
}
