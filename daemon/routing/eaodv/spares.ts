import type { Address } from '../../../core/address.js';
import { BoundedMap } from '../../../core/bounded-map.js';
import { isNewer, nextSequence } from '../../../core/sequence.js';
import type { Micros } from '../../../core/time.js';
import type { Rerr, Rrep } from '../../../proto/messages.js';
import type { Aodv } from '../aodv/aodv.js';
import { isBetter, type Offer, type Route } from '../aodv/route-table.js';

const MAX_SEARCHES = 1000;

interface Search {
  /** The next hop that is about to be lost. */
  readonly dying: Address;
  endsAt: Micros;
  spare: Offer | undefined;
}

/**
 * Finds routes ahead of a break, and keeps them out of the table until it comes. A spare is a reply that is
 * handled late, under AODV's own update rule, so it can make no loop that a slow reply could not.
 */
export class Spares {
  private readonly searches = new BoundedMap<Address, Search>(MAX_SEARCHES);

  constructor(
    private readonly aodv: Aodv,
    private readonly lifetime: Micros,
  ) {}

  /** Sends one request: there is no time for a wider ring. */
  search({ destination, nextHop, sequence, hasSequence }: Route, ttl: number): void {
    const { host, discovery } = this.aodv;
    if (this.current(destination)?.spare) return;
    // The number that the break would give, so that no node on the old route can answer with it.
    const fresher = hasSequence ? { destinationSequence: nextSequence(sequence) } : { destinationOnly: true };
    if (!discovery.request(destination, ttl, { ...fresher, avoid: [nextHop] })) return;
    this.searches.set(destination, { dying: nextHop, endsAt: host.now + this.lifetime, spare: undefined });
    host.count('discoveries');
    host.count('proactiveDiscoveries');
    host.note('discovery', `looks for a spare route to ${destination}`);
  }

  /** Takes a reply that answers a search, while the old route still works. Says whether it did. */
  keep(reply: Rrep, from: Address): boolean {
    const { host, replies } = this.aodv;
    const search = reply.originator === host.id ? this.current(reply.destination) : undefined;
    if (!search) return false;
    const offer = replies.offerIn(reply, from);
    if (from === search.dying || (search.spare && !beats(offer, search.spare))) return true;
    search.spare = offer;
    search.endsAt = Math.min(host.now + this.lifetime, offer.expiresAt);
    host.note('spare', `keeps a spare route to ${reply.destination} through ${from}`);
    return true;
  }

  /** Moves a route to its spare. Says whether it had one. */
  switchOver(route: Route): boolean {
    const { host, table, errors } = this.aodv;
    const spare = this.current(route.destination)?.spare;
    this.searches.delete(route.destination);
    if (!spare || !isBetter(spare, route)) return false;
    const hopsBefore = route.hops;
    table.offer(spare);
    host.count('sparesUsed');
    host.count('routesSelected');
    host.note('spare', `switches to its spare route to ${route.destination} through ${spare.nextHop}`);
    // As after any local repair (6.12).
    if (route.hops > hopsBefore) errors.report([route], true);
    return true;
  }

  handleError({ unreachable, noDelete }: Rerr, from: Address): void {
    if (noDelete) return;
    for (const { destination } of unreachable) {
      const search = this.searches.get(destination);
      if (search?.spare?.nextHop === from) search.spare = undefined;
    }
  }

  forgetThrough(neighbor: Address): void {
    for (const search of this.searches.values()) if (search.spare?.nextHop === neighbor) search.spare = undefined;
  }

  /** For display. */
  peek(): Offer[] {
    const { aodv } = this;
    return [...this.searches].flatMap(([destination, { dying, endsAt, spare }]) =>
      spare && endsAt > aodv.host.now && aodv.nextHop(destination) === dying ? [spare] : [],
    );
  }

  /** A search lapses when its route has broken or moved by other means. */
  private current(destination: Address): Search | undefined {
    const { host, table } = this.aodv;
    const search = this.searches.get(destination);
    if (search && search.endsAt > host.now && table.valid(destination)?.nextHop === search.dying) return search;
    this.searches.delete(destination);
    return undefined;
  }
}

function beats(offer: Offer, held: Offer): boolean {
  return isNewer(offer.sequence, held.sequence) || (offer.sequence === held.sequence && offer.hops < held.hops);
}
