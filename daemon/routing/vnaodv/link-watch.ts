import type { Address } from '../../../core/address.js';
import type { Timer } from '../../../core/event-queue.js';
import type { Micros } from '../../../core/time.js';
import type { Data, Packet } from '../../../proto/messages.js';
import type { Aodv } from '../aodv/aodv.js';

/** The most packets kept for one route, to be sent another way if its link turns out to be broken. */
const MAX_UNACKED = 16;

interface Doubt {
  readonly destination: Address;
  readonly nextHop: Address;
  readonly timer: Timer;
  /** `suspect` lasts only while the rate limit holds back the check's request. */
  phase: 'unacked' | 'suspect' | 'checking';
  readonly unacked: Data[];
}

/**
 * Route maintenance (III.A.3): acknowledgements for what went by local broadcast, and the Local Connectivity
 * Check before a link is given up.
 */
export class LinkWatch {
  /** By destination. Each ends within a few round trips, and needs a route to begin. */
  private readonly doubts = new Map<Address, Doubt>();

  constructor(
    private readonly aodv: Aodv,
    private readonly roundTrip: Micros,
  ) {}

  /** Whether packets for this route must wait in the RecvQueue. */
  isChecking(destination: Address, nextHop: Address): boolean {
    const doubt = this.doubts.get(destination);
    return doubt !== undefined && doubt.nextHop === nextHop && doubt.phase !== 'unacked';
  }

  /** A packet went out with no link-layer acknowledgement to come. */
  expectAck(data: Data, nextHop: Address): void {
    const { unacked } = this.doubtAbout(data.destination, nextHop);
    if (unacked.length < MAX_UNACKED) unacked.push(data);
  }

  /** The link layer could not reach a region's leader. Another may be about to take over. */
  suspect(destination: Address, nextHop: Address): void {
    const doubt = this.doubtAbout(destination, nextHop);
    if (doubt.phase === 'unacked') this.check(doubt);
  }

  /** The doubt that a message would settle: the next hop shows that it deals with the route's destination. */
  settledBy(from: Address, { data, dataAck, rrep, rreq }: Packet): Doubt | undefined {
    if (this.doubts.size === 0) return undefined;
    const subject = data ?? rrep ?? (rreq?.originator === from ? rreq : undefined);
    const doubt = this.doubts.get(dataAck ? from : (subject?.destination ?? -1));
    return doubt?.nextHop === from ? doubt : undefined;
  }

  heard(from: Address, packet: Packet): void {
    const doubt = this.settledBy(from, packet);
    if (doubt) this.end(doubt);
  }

  private doubtAbout(destination: Address, nextHop: Address): Doubt {
    const { host } = this.aodv;
    const earlier = this.doubts.get(destination);
    if (earlier?.nextHop === nextHop) return earlier;
    const timer = host.after(3 * this.roundTrip, () => this.timeOut(doubt));
    const doubt: Doubt = { destination, nextHop, timer, phase: 'unacked', unacked: [] };
    this.doubts.set(destination, doubt);
    if (earlier) this.release(earlier);
    return doubt;
  }

  private timeOut(doubt: Doubt): void {
    const { table, errors, forwarding } = this.aodv;
    const isInUse = table.valid(doubt.destination)?.nextHop === doubt.nextHop;
    if (isInUse && doubt.phase !== 'checking') return this.check(doubt);
    this.doubts.delete(doubt.destination);
    if (isInUse) errors.linkBroken(doubt.nextHop);
    for (const data of doubt.unacked) forwarding.route(data, undefined, 'link-failure');
    this.release(doubt);
  }

  /** The route stays valid meanwhile, so the request carries its present number and the next hop can answer. */
  private check(doubt: Doubt): void {
    const { host, discovery } = this.aodv;
    const isSent = discovery.request(doubt.destination, 1, { destinationOnly: false });
    if (isSent) host.count('connectivityChecks');
    doubt.phase = isSent ? 'checking' : 'suspect';
    doubt.timer.set(host.now + 2 * this.roundTrip);
  }

  private end(doubt: Doubt): void {
    this.doubts.delete(doubt.destination);
    this.release(doubt);
  }

  private release({ destination, timer, phase }: Doubt): void {
    const { waiting, forwarding } = this.aodv;
    timer.cancel();
    if (phase === 'unacked') return;
    for (const data of waiting.take(destination)) forwarding.route(data, undefined, 'link-failure');
  }
}
