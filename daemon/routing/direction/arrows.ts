import type { Address } from '../../../core/address.js';
import type { Shape } from '../../../proto/messages.js';
import type { NodeContext } from '../../context.js';
import type { Unit } from './vectors.js';

/** A direction as the monitor draws it, a third of the radio range long. */
export function arrow(context: NodeContext, { x, y }: Unit, label: string, tone: number): Shape {
  const length = context.pathLoss.radio.range / 3;
  const nodes: Address[] = [context.id];
  return { layer: 'directions', kind: 'arrow', nodes, points: [x * length, y * length], label, tone };
}
