import type { Address } from '../../../core/address.js';
import type { Point } from '../../../core/geometry.js';
import type { Layout } from './trilaterate.js';

/** Where some nodes lie, on one node's own axes. It is redrawn at every update, so it holds only flat arrays. */
export class LocalMap {
  /** By address: the node's place in the layout plus 1, or 0. */
  private readonly slots: Uint16Array;

  constructor(
    private readonly ids: readonly Address[],
    private readonly layout: Layout,
  ) {
    this.slots = new Uint16Array(Math.max(0, ...ids) + 1);
    for (let index = 0; index < ids.length; index++) {
      if (!Number.isNaN(layout.x[index])) this.slots[ids[index]!] = index + 1;
    }
  }

  get(id: Address): Point | undefined {
    const slot = this.slots[id];
    return slot ? { x: this.layout.x[slot - 1]!, y: this.layout.y[slot - 1]! } : undefined;
  }

  /** Moves, turns and perhaps mirrors this map to lie as closely as it can on another (orthogonal Procrustes). */
  alignWith(target: LocalMap): void {
    const shared = this.ids.filter((id) => this.slots[id] && target.slots[id]);
    if (shared.length === 0) return;
    const from = this.centreOf(shared);
    const to = target.centreOf(shared);
    let [xx, xy, yx, yy] = [0, 0, 0, 0];
    for (const id of shared) {
      const p = this.get(id)!;
      const q = target.get(id)!;
      xx += (p.x - from.x) * (q.x - to.x);
      xy += (p.x - from.x) * (q.y - to.y);
      yx += (p.y - from.y) * (q.x - to.x);
      yy += (p.y - from.y) * (q.y - to.y);
    }
    const mirror = xx * yy < xy * yx ? -1 : 1;
    const angle = Math.atan2(xy - mirror * yx, xx + mirror * yy);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const { x, y } = this.layout;
    for (let index = 0; index < x.length; index++) {
      const dx = x[index]! - from.x;
      const dy = mirror * (y[index]! - from.y);
      x[index] = to.x + dx * cos - dy * sin;
      y[index] = to.y + dx * sin + dy * cos;
    }
  }

  private centreOf(ids: readonly Address[]): Point {
    let [x, y] = [0, 0];
    for (const id of ids) {
      x += this.layout.x[this.slots[id]! - 1]!;
      y += this.layout.y[this.slots[id]! - 1]!;
    }
    return { x: x / ids.length, y: y / ids.length };
  }
}
