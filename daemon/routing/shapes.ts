import type { Address } from '../../core/address.js';
import type { Shape } from '../../proto/messages.js';

/** A layer that several protocols draw in. */
export const WEAK_LINKS = 'weak links';

export function linkShape(layer: string, nodes: readonly Address[], label: string, tone = 0): Shape {
  return { layer, kind: 'link', nodes, points: [], label, tone };
}

export function markShape(layer: string, node: Address, label: string, tone = 0): Shape {
  return { layer, kind: 'mark', nodes: [node], points: [], label, tone };
}
