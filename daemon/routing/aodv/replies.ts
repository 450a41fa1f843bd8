import type { Address } from '../../../core/address.js';
import { millis, toMillis, type Micros } from '../../../core/time.js';
import { merge, type Draft, type Frame, type Rrep, type Rreq } from '../../../proto/messages.js';
import type { Aodv } from './aodv.js';
import { addPrecursor, type Offer, type Route } from './route-table.js';

/** Generates, receives and forwards replies (6.6, 6.7). */
export class Replies {
  constructor(private readonly aodv: Aodv) {}

  answerAsDestination(reverse: Route): void {
    const { host, sequence, settings } = this.aodv;
    this.send(reverse, {
      originator: reverse.destination,
      destination: host.id,
      destinationSequence: sequence,
      lifetimeMs: wholeMillis(settings.myRouteTimeout),
    });
  }

  answerFromRoute(request: Rreq, forward: Route, reverse: Route): void {
    this.advertise(forward, reverse);
    if (request.gratuitous) this.advertise(reverse, forward);
  }

  handle(frame: Frame, reply: Rrep, rssiDbm: number): void {
    const { aodv } = this;
    const { host, table } = aodv;
    const { from } = frame;
    if (reply.ackRequired) aodv.send(from, { rrepAck: {} }, 'RREP-ACK');
    if (!aodv.extensions.every((extension) => extension.admitReply?.(reply, from, rssiDbm) ?? true)) return;
    // The offer comes first: a sighting would make the old route valid, and the reply then seem no news.
    const offer = this.offerIn(reply, from);
    aodv.announce(offer, table.offer(offer, true), frame);
    if (aodv.settings.neighborRoutes) table.sight(from, aodv.settings.activeRouteTimeout);
    if (reply.originator === host.id || aodv.isRebooting) return;
    // The RFC drops a reply that changed nothing, which strands a second originator. Pass on what is held.
    const forward = table.valid(reply.destination);
    const reverse = table.get(reply.originator);
    table.retain(reverse, aodv.settings.deletePeriod);
    if (forward && reverse?.valid && forward.nextHop !== reverse.nextHop) this.advertise(forward, reverse, reply);
  }

  /** The path that a reply from this neighbour advertises. */
  offerIn(reply: Rrep, from: Address): Offer {
    return {
      destination: reply.destination,
      nextHop: from,
      hops: reply.hopCount + 1,
      sequence: reply.destinationSequence,
      expiresAt: this.aodv.host.now + millis(reply.lifetimeMs),
    };
  }

  /** Tells the far end of `toward` about `route`, and notes who will now depend on each. */
  private advertise(route: Route, toward: Route, received?: Rrep): void {
    const { host, table } = this.aodv;
    route.raised = false;
    addPrecursor(route, toward.nextHop);
    addPrecursor(toward, route.nextHop);
    const firstHop = table.valid(route.nextHop);
    if (firstHop) addPrecursor(firstHop, toward.nextHop);
    this.send(toward, {
      originator: toward.destination,
      destination: route.destination,
      destinationSequence: route.sequence,
      hopCount: route.hops,
      lifetimeMs: wholeMillis(route.expiresAt - host.now),
      repair: received?.repair ?? false,
    });
  }

  private send(toward: Route, reply: Draft<Rrep>): void {
    const { aodv } = this;
    const ackRequired = aodv.settings.replyAcks;
    aodv.table.refresh(toward);
    aodv.send(toward.nextHop, { rrep: merge(reply, { ackRequired }) }, 'RREP');
    if (ackRequired) aodv.blacklist.expectAck(toward.nextHop);
  }
}

function wholeMillis(span: Micros): number {
  return Math.floor(toMillis(span));
}
