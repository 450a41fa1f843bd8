import { BROADCAST } from '../../../core/address.js';
import { isNewer, newest } from '../../../core/sequence.js';
import type { Frame, Rreq } from '../../../proto/messages.js';
import type { Aodv } from './aodv.js';
import type { Offer, Route } from './route-table.js';

/** Handles a request from a neighbour: learns the way back, then answers or relays (6.5). */
export function handleRequest(aodv: Aodv, frame: Frame, request: Rreq, rssiDbm: number): void {
  const { host, settings, table, extensions } = aodv;
  const { from } = frame;
  const { now } = host;
  if (aodv.blacklist.has(from)) return;
  for (let index = 0; index < extensions.length; index++) {
    if (extensions[index]!.admitRequest?.(request, from, rssiDbm) === false) return;
  }
  if (settings.neighborRoutes) table.sight(from, settings.activeRouteTimeout);
  const { originator, id } = request;
  if (originator === host.id) return;
  if (aodv.seen.has(now, originator, id)) {
    if (extensions.length > 0) aodv.announce(reverseOffer(aodv, frame, request), false, frame);
    return;
  }
  aodv.seen.add(now, { originator, id, expiresAt: now + settings.requestMemory });

  const offer = reverseOffer(aodv, frame, request);
  aodv.announce(offer, table.offer(offer), frame);
  const isForThisNode = request.destination === host.id;
  // Even a rebooting node takes its number from here (6.13).
  if (isForThisNode && !request.unknownSequence) aodv.sequence = newest(aodv.sequence, request.destinationSequence);
  // A request older than a break leaves no way back for its reply.
  const reverse = table.valid(originator);
  if (!reverse || aodv.isRebooting) return;
  if (reverse.nextHop === from) reverse.expiresAt = Math.max(reverse.expiresAt, offer.expiresAt);

  if (isForThisNode) return aodv.replies.answerAsDestination(reverse);
  const known = table.get(request.destination);
  if (known && canAnswer(aodv, request, known, from)) aodv.replies.answerFromRoute(request, known, reverse);
  else if (request.ttl > 1) relay(aodv, request, known);
}

function reverseOffer({ host, settings }: Aodv, { from }: Frame, request: Rreq): Offer {
  const hops = request.hopCount + 1;
  const lifetime = 2 * settings.netTraversalTime - 2 * hops * settings.nodeTraversalTime;
  const expiresAt = host.now + Math.max(lifetime, settings.nodeTraversalTime);
  return { destination: request.originator, nextHop: from, hops, sequence: request.originatorSequence, expiresAt };
}

function canAnswer(aodv: Aodv, request: Rreq, route: Route, from: number): boolean {
  if (request.destinationOnly || !route.valid || !route.confirmed) return false;
  if (!request.unknownSequence && isNewer(request.destinationSequence, route.sequence)) return false;
  // A route that leads back to those who are asking is no use to them.
  if (route.nextHop === from || route.nextHop === request.originator) return false;
  return aodv.extensions.every((extension) => extension.mayReply?.(request, route) ?? true);
}

function relay(aodv: Aodv, request: Rreq, known: Route | undefined): void {
  const rreq = { ...request, hopCount: request.hopCount + 1, ttl: request.ttl - 1 };
  if (known?.hasSequence && (request.unknownSequence || isNewer(known.sequence, request.destinationSequence))) {
    rreq.destinationSequence = known.sequence;
    rreq.unknownSequence = false;
  }
  aodv.sendAfterJitter(BROADCAST, { rreq }, 'RREQ');
}
