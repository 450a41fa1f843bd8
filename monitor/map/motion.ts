import type { NodePosition } from '../../emulator/control/api.js';
import { between, type Point } from './camera.js';

const MAX_GLIDE_MS = 300;

/** Positions come a few times a second; this glides the nodes from each to the next. */
export class Motion {
  /** A node that the user holds, which stays under the pointer. */
  held: { readonly id: number; readonly place: Point } | undefined;
  private from = new Map<number, Point>();
  private to: readonly NodePosition[] = [];
  private startMs = -Infinity;
  private spanMs = 1;

  isGliding(nowMs: number): boolean {
    return nowMs < this.startMs + this.spanMs;
  }

  aim(positions: readonly NodePosition[], nowMs: number): void {
    this.from = this.at(nowMs);
    this.to = positions;
    // A little longer than the last gap, so that a late sample does not make the nodes halt.
    this.spanMs = Math.min(MAX_GLIDE_MS, 1.3 * (nowMs - this.startMs) + 1);
    this.startMs = nowMs;
  }

  at(nowMs: number): Map<number, Point> {
    const share = Math.min(1, (nowMs - this.startMs) / this.spanMs);
    const places = new Map(this.to.map((node) => [node.id, between(this.from.get(node.id) ?? node, node, share)]));
    return this.held ? places.set(this.held.id, this.held.place) : places;
  }

  reset(): void {
    this.to = [];
  }
}
