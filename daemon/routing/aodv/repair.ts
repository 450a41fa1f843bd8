import type { Address } from '../../../core/address.js';
import type { Timer } from '../../../core/event-queue.js';
import { nextSequence } from '../../../core/sequence.js';
import type { Data } from '../../../proto/messages.js';
import type { Aodv } from './aodv.js';
import type { Route } from './route-table.js';

/** Mends a route where it broke, when a packet needs it (6.12). */
export class Repair {
  private readonly repairs = new Map<Address, { readonly timer: Timer; readonly hopsBefore: number }>();

  constructor(private readonly aodv: Aodv) {}

  isRepairing(destination: Address): boolean {
    return this.repairs.has(destination);
  }

  /** Flags a route that has just broken, if it is one that may be repaired. Its error can then wait. */
  markRepairable(route: Route): boolean {
    const { host, settings } = this.aodv;
    if (!settings.localRepair || route.hops > settings.maxRepairTtl) return false;
    route.repairableUntil = host.now + settings.activeRouteTimeout;
    return true;
  }

  /** Holds a packet while its route is repaired. False if the route cannot be. */
  hold(data: Data): boolean {
    const { table, waiting, discovery } = this.aodv;
    const { destination } = data;
    const isUnderWay = this.repairs.has(destination) || discovery.isSearching(destination);
    if (!isUnderWay && !this.begin(table.get(destination), data.hops)) return false;
    waiting.add(data);
    return true;
  }

  /** Ends the repair of a route that has just become valid. Says whether there was one. */
  finish(route: Route): boolean {
    const repair = this.repairs.get(route.destination);
    if (!repair) return false;
    repair.timer.cancel();
    this.repairs.delete(route.destination);
    this.aodv.host.note('repair', `repaired the route to ${route.destination}`);
    if (route.hops > repair.hopsBefore) this.aodv.errors.report([route], true);
    return true;
  }

  /** A repair downstream has made this route longer. Its source may look for a better one. */
  reconsider({ destination, precursors, sequence }: Route): void {
    const { settings, discovery } = this.aodv;
    if (!settings.rediscoverAfterRepair || precursors.length > 0) return;
    discovery.request(destination, settings.netDiameter, { destinationSequence: nextSequence(sequence) });
  }

  private begin(route: Route | undefined, hopsFromSource: number): boolean {
    const { host, settings, discovery } = this.aodv;
    if (!route || route.repairableUntil <= host.now) return false;
    route.repairableUntil = 0;
    const ttl = Math.max(route.hops, Math.ceil(hopsFromSource / 2)) + settings.localAddTtl;
    // The break has already raised the number, so no node upstream can answer.
    if (!discovery.request(route.destination, ttl)) return false;
    host.count('discoveries');
    host.count('localRepairs');
    host.note('repair', `tries to repair the route to ${route.destination}`);
    const timer = host.after(discovery.ringTraversalTime(ttl), () => this.fail(route));
    this.repairs.set(route.destination, { timer, hopsBefore: route.hops });
    return true;
  }

  private fail(route: Route): void {
    const { aodv } = this;
    this.repairs.delete(route.destination);
    aodv.errors.report([route]);
    for (const data of aodv.waiting.take(route.destination)) {
      if (aodv.forwarding.isOrigin(data)) aodv.discovery.await(data);
      else aodv.host.drop(data, 'link-failure');
    }
  }
}
