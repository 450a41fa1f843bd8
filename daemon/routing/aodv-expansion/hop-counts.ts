import { BROADCAST, type Address } from '../../../core/address.js';
import { isNewer } from '../../../core/sequence.js';
import type { Aodv } from '../aodv/aodv.js';
import type { Route } from '../aodv/route-table.js';
import { advertise, EXP, Flag, type Exp } from './messages.js';

/** Sends EXP-4 (3.2), unless nobody is upstream. */
export function announceHopCount(aodv: Aodv, route: Route, source: Address): void {
  if (route.precursors.length === 0) return;
  const exp = {
    flag: Flag.HOP_COUNT,
    source,
    destination: route.destination,
    initiator: aodv.host.id,
    ...advertise(route),
  };
  aodv.send(BROADCAST, { exp }, EXP);
}

export function handleHopCount(aodv: Aodv, exp: Exp, from: Address): void {
  const route = aodv.table.valid(exp.destination);
  const hops = exp.hopsToDestination + 1;
  if (route?.nextHop !== from || isNewer(route.sequence, exp.destinationSequence)) return;
  if (route.hops === hops && route.sequence === exp.destinationSequence) return;
  // In a loop the update would go round for ever.
  if (hops > aodv.settings.netDiameter) return breakLoop(aodv, route);
  route.hops = hops;
  route.sequence = exp.destinationSequence;
  announceHopCount(aodv, route, exp.source);
}

/** Gives up a route that a wrong hop count has bent into a loop. Data would keep it alive. */
export function breakLoop({ host, table, errors }: Aodv, route: Route): void {
  host.count('loopsBroken');
  host.note('loop', `finds a loop in the route to ${route.destination}`);
  table.invalidate(route);
  errors.report([route]);
}
