import { MAX_PACKET_BYTES } from '../../../proto/messages.js';
import { duration, integer, type ValuesOf } from '../../parameters.js';
import type { ParameterProblem } from '../protocol.js';

export const SHORTEST_INTERVAL = 0.05;
/** An entry lasts for this many of the intervals at which it is due (section 7.3.1). */
export const MISSED_UPDATES = 3;

/** What Fisheye needs both alone and under LANMAR. */
export const SCOPE_PARAMETERS = {
  scope: integer(2, 'The radius of the scope, in hops.', 1, 32),
  updateInterval: duration(5, 'Time between updates of the link states within the scope.', SHORTEST_INTERVAL),
  neighborTimeout: duration(
    undefined,
    'Silence after which a neighbour is gone. Default: 3 × updateInterval.',
    SHORTEST_INTERVAL,
  ),
  maxUpdateBytes: integer(1400, 'A larger update is split into several frames.', 64, MAX_PACKET_BYTES),
};

export type ScopeValues = ValuesOf<typeof SCOPE_PARAMETERS>;

/** Warns of a timeout that ends before the update that would renew it. */
export function checkTimeout<Timeout extends string, Interval extends string>(
  values: Readonly<Record<NoInfer<Timeout>, number | undefined> & Record<NoInfer<Interval>, number>>,
  timeout: Timeout,
  interval: Interval,
): ParameterProblem[] {
  if ((values[timeout] ?? Infinity) > values[interval]) return [];
  return [
    {
      parameter: timeout,
      cause: `${timeout} (${values[timeout]} s) is no longer than ${interval} (${values[interval]} s), so entries expire between updates`,
      suggestion: `Leave ${timeout} out, or make it about ${MISSED_UPDATES} times ${interval}.`,
      warning: true,
    },
  ];
}
