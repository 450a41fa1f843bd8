import { BROADCAST, type Address } from '../../../core/address.js';
import { millis, toSeconds, type Micros } from '../../../core/time.js';
import {
  merge,
  type Data,
  type Draft,
  type Frame,
  type GpsFix,
  type Packet,
  type RouteView,
  type Rrep,
  type Shape,
} from '../../../proto/messages.js';
import type { Router } from '../protocol.js';
import { Blacklist } from './blacklist.js';
import { Discovery } from './discovery.js';
import { Errors } from './errors.js';
import type { Extension } from './extension.js';
import { Forwarding } from './forwarding.js';
import type { AodvHost } from './host.js';
import { Links } from './links.js';
import { Repair } from './repair.js';
import { Replies } from './replies.js';
import { handleRequest } from './requests.js';
import { RouteTable, type Offer, type Route } from './route-table.js';
import { SeenRequests } from './seen-requests.js';
import type { Settings } from './settings.js';
import { WaitingPackets } from './waiting-packets.js';

/** AODV (RFC 3561). This class holds the shared state and hands each input to the part whose job it is. */
export class Aodv implements Router {
  /** This node's own sequence number. */
  sequence = 0;
  rebootEndsAt: Micros = 0;
  /** Add to this before the first input. */
  readonly extensions: Extension[] = [];
  readonly table: RouteTable;
  readonly seen = new SeenRequests();
  readonly waiting: WaitingPackets;
  readonly blacklist: Blacklist;
  readonly discovery: Discovery;
  readonly replies = new Replies(this);
  readonly errors: Errors;
  readonly repair = new Repair(this);
  readonly forwarding = new Forwarding(this);
  /** Absent with link-layer feedback. */
  readonly links: Links | undefined;

  constructor(
    readonly host: AodvHost,
    readonly settings: Settings,
  ) {
    this.table = new RouteTable(host, settings, (route) => this.found(route));
    this.waiting = new WaitingPackets(host, settings);
    this.blacklist = new Blacklist(host, settings);
    this.discovery = new Discovery(this);
    this.errors = new Errors(this);
    this.links = settings.linkDetection === 'feedback' ? undefined : new Links(this);
    if (host.restarted) this.beginRebootWait();
  }

  /** A node that has lost its state stays out of routing until no neighbour can still depend on it (6.13). */
  get isRebooting(): boolean {
    return this.host.now < this.rebootEndsAt;
  }

  beginRebootWait(): void {
    this.rebootEndsAt = this.host.now + this.settings.deletePeriod;
  }

  originate(data: Data): void {
    this.forwarding.route(data, undefined, 'no-route');
  }

  receive(frame: Frame, rssiDbm: number): void {
    const { from, packet } = frame;
    this.overhear(frame, rssiDbm);
    if (packet.rreq) handleRequest(this, frame, packet.rreq, rssiDbm);
    else if (packet.data) this.forwarding.receive(packet.data, from);
    else if (packet.rrep?.helloIntervalMs) this.handleHello(packet.rrep, from);
    else if (packet.rrep) this.replies.handle(frame, packet.rrep, rssiDbm);
    else if (packet.rerr) this.errors.handle(packet.rerr, from);
    else if (packet.rrepAck) this.blacklist.acknowledge(from);
  }

  overhear(frame: Frame, rssiDbm: number): void {
    const { extensions } = this;
    this.links?.heard(frame.from);
    for (let index = 0; index < extensions.length; index++) extensions[index]!.heard?.(frame, rssiDbm);
  }

  acked(frame: Frame, ackRssiDbm: number): void {
    for (const extension of this.extensions) extension.acked?.(frame, ackRssiDbm);
  }

  failed(frame: Frame, withdrawn: boolean): void {
    const { data, rrep } = frame.packet;
    for (const extension of this.extensions) extension.failed?.(frame);
    if (!withdrawn && this.links) {
      // Without feedback the router never learns of this loss. It is reported only for the summary.
      if (data) this.host.drop(data, 'link-failure');
      return;
    }
    if (!withdrawn) {
      if (rrep) this.blacklist.add(frame.to);
      this.errors.linkBroken(frame.to);
    }
    if (data) this.forwarding.route(data, undefined, 'link-failure');
  }

  moved(fix: GpsFix): void {
    for (const extension of this.extensions) extension.moved?.(fix);
  }

  send(to: Address, packet: Draft<Packet>, label: string): void {
    if (to === BROADCAST && this.links) this.links.lastBroadcastAt = this.host.now;
    for (const extension of this.extensions) {
      if (extension.headers) packet = merge(packet, extension.headers(packet));
    }
    this.host.send(to, packet, label);
  }

  /** Neighbours that heard the same frame would otherwise all answer it in the same instant. */
  sendAfterJitter(to: Address, packet: Draft<Packet>, label: string): void {
    this.host.after(this.jitter(), () => this.send(to, packet, label));
  }

  jitter(): Micros {
    return this.host.random.below(this.settings.jitter);
  }

  announce(offer: Offer, taken: boolean, frame: Frame): void {
    for (const extension of this.extensions) extension.offered?.(offer, taken, frame);
  }

  nextHop(destination: Address): Address | undefined {
    const route = this.table.peek().get(destination);
    return route?.valid && route.expiresAt > this.host.now ? route.nextHop : undefined;
  }

  routes(): RouteView[] {
    return [...this.table.peek().values()].flatMap((route) => this.describe(route) ?? []);
  }

  shapes(): Shape[] {
    return this.extensions.flatMap((extension) => extension.shapes?.() ?? []);
  }

  facts(): Record<string, string | number> {
    const facts: Record<string, string | number> = { sequence: this.sequence, waiting: this.waiting.peek().length };
    if (this.isRebooting) facts['reboot wait'] = `${toSeconds(this.rebootEndsAt - this.host.now).toFixed(1)} s left`;
    for (const extension of this.extensions) Object.assign(facts, extension.facts?.());
    return facts;
  }

  private handleHello(hello: Rrep, from: Address): void {
    if (hello.destination !== from || this.blacklist.has(from)) return;
    this.table.offer(this.replies.offerIn(hello, from));
    this.table.sight(from, millis(hello.lifetimeMs));
    this.links?.heardHello(from, hello);
  }

  private found(route: Route): void {
    const wasSought = this.discovery.finish(route);
    if (!this.repair.finish(route) && !wasSought) return;
    this.host.count('routesSelected');
    this.forwarding.release(route);
  }

  private describe(route: Readonly<Route>): RouteView | undefined {
    const { destination, nextHop, hops, precursors } = route;
    const valid = this.nextHop(destination) !== undefined;
    const left = route.expiresAt + (route.valid && !valid ? this.settings.deletePeriod : 0) - this.host.now;
    if (left <= 0) return undefined;
    const parts = [
      route.hasSequence ? `seq ${route.sequence}` : 'no seq',
      `${valid ? 'expires' : 'deleted'} in ${toSeconds(left).toFixed(1)} s`,
    ];
    if (valid && precursors.length > 0) parts.push(`precursors ${precursors.slice(0, 8).join(' ')}`);
    return { destination, nextHop, hops, valid, detail: parts.join(', ') };
  }
}
