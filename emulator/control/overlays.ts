import type { Address } from '../../core/address.js';
import type { Report } from '../../proto/messages.js';
import type { WorldObserver } from '../world-observer.js';
import type { Shape } from './api.js';

/** The shapes in each node's latest inspection. */
export class Overlays implements WorldObserver {
  /** Whether the protocol has ever drawn anything. */
  isInUse = false;
  private readonly byNode = new Map<Address, Shape[]>();

  reported(node: Address, { inspection }: Report): void {
    if (!inspection) return;
    const shapes = inspection.shapes
      .filter(({ points }) => points.every(Number.isFinite))
      .map(({ layer, kind, nodes, points, label, tone }) => ({ layer, kind, nodes, points, label, tone }));
    this.isInUse ||= shapes.length > 0;
    this.byNode.set(node, shapes);
  }

  stateChanged(node: Address): void {
    this.byNode.delete(node);
  }

  /** A shape that several nodes draw, such as their region, is listed once. */
  list(): Shape[] {
    return [...new Map([...this.byNode.values()].flat().map((shape) => [JSON.stringify(shape), shape])).values()];
  }
}
