import type { Needs } from '../../../proto/node-contract.js';
import type { NodeContext } from '../../context.js';
import type { Parameters, ValuesOf } from '../../parameters.js';
import type { NetworkFacts, ParameterProblem, Protocol } from '../protocol.js';
import { Aodv } from './aodv.js';
import type { Extension } from './extension.js';
import { AODV_PARAMETERS, checkValues, settingsFrom, type AodvValues } from './settings.js';

/** An extension of AODV, with the parameters that it adds. Their names must differ from every other's. */
export interface Variant<P extends Parameters = Parameters> {
  readonly name: string;
  readonly about: string;
  readonly parameters: P;
  readonly needs?: Needs;
  check?(values: ValuesOf<P> & AodvValues, network: NetworkFacts): ParameterProblem[];
  extend(aodv: Aodv, values: ValuesOf<P>, context: NodeContext): Extension;
}

interface AodvProtocol extends Protocol {
  readonly variants: readonly Variant[];
}

/** The protocol that is AODV with one extension. It can be combined with any other made this way. */
export function defineVariant<P extends Parameters>(variant: Variant<P>): Protocol {
  return aodvWith([variant]);
}

export function aodvWith(variants: readonly Variant[]): Protocol {
  const protocol: AodvProtocol = {
    variants,
    name: variants.map(({ name }) => name).join('+') || 'aodv',
    about: variants.map(({ about }) => about).join('; ') || 'Ad hoc On-Demand Distance Vector routing (RFC 3561)',
    parameters: Object.assign({}, AODV_PARAMETERS, ...variants.map(({ parameters }) => parameters)) as Parameters,
    needs: (values) => ({
      gps: variants.some(({ needs }) => needs?.gps),
      acks: variants.some(({ needs }) => needs?.acks),
      promiscuous: values.linkDetection === 'passive' || variants.some(({ needs }) => needs?.promiscuous),
    }),
    check: (values, network) => [
      ...checkValues(values as AodvValues),
      ...variants.flatMap((variant) => variant.check?.(values as AodvValues, network) ?? []),
    ],
    combine(other) {
      const more = (other as Partial<AodvProtocol>).variants;
      return more && !more.some((variant) => variants.includes(variant)) ? aodvWith([...variants, ...more]) : undefined;
    },
    create(context, values) {
      const aodv = new Aodv(context, settingsFrom(values as AodvValues));
      for (const variant of variants) aodv.extensions.push(variant.extend(aodv, values, context));
      return aodv;
    },
  };
  return protocol;
}
