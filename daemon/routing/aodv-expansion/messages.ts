import { manet, type Packet } from '../../../proto/messages.js';
import type { Aodv } from '../aodv/aodv.js';
import type { Offer, Route } from '../aodv/route-table.js';

export type Exp = NonNullable<Packet['exp']>;
export const Flag = manet.Exp.Flag;

/** The summary counts all five messages under this. */
export const EXP = 'EXP';

/** The fields that tell neighbours of a route. Now that they know its number, its loss must raise that again. */
export function advertise(route: Route): Pick<Exp, 'hopsToDestination' | 'destinationSequence'> {
  route.raised = false;
  return { hopsToDestination: route.hops, destinationSequence: route.sequence };
}

/** The path that runs straight to a message's initiator, and on along its route. */
export function pathThroughInitiator({ host, settings }: Aodv, exp: Exp): Offer {
  return {
    destination: exp.destination,
    nextHop: exp.initiator,
    hops: exp.hopsToDestination + 1,
    sequence: exp.destinationSequence,
    expiresAt: host.now + settings.activeRouteTimeout,
  };
}

/** Whether two messages belong to the same weak link of the same connection. */
export function isSameExpansion(a: Exp, b: Exp): boolean {
  return a.initiator === b.initiator && a.source === b.source && a.destination === b.destination;
}
