import type { Address } from '../core/address.js';
import { EventQueue, type Timer } from '../core/event-queue.js';
import { PathLoss } from '../core/path-loss.js';
import { Random } from '../core/random.js';
import type { Micros } from '../core/time.js';
import { DATA, merge, type Data, type Draft, type GpsFix, type Packet, type Report } from '../proto/messages.js';
import type { NodeConfig, NodeOutput } from '../proto/node-contract.js';
import type { DropReason, NodeContext } from './context.js';
import { Applications, isMeasured } from './traffic/applications.js';
import type { Contents, TrafficHost } from './traffic/host.js';

export const DEFAULT_HOP_LIMIT = 64;
const NO_PAYLOAD = new Uint8Array(0);

/** Joins a node's router to its applications and to the outside, and reports each data packet's fate. */
export class Services implements NodeContext, TrafficHost {
  readonly id: Address;
  readonly random: Random;
  readonly pathLoss: PathLoss;
  readonly bitrate: number;
  readonly area: readonly [number, number];
  readonly group: number | undefined;
  readonly restarted: boolean;
  readonly clock = new EventQueue();
  readonly applications: Applications;
  fix: GpsFix | undefined;
  watched = false;
  private nextPacketId: number;

  constructor(
    config: NodeConfig,
    private readonly output: NodeOutput,
    private readonly route: (data: Data) => void,
  ) {
    this.id = config.id;
    this.random = new Random(config.seed, 'node', config.id, config.incarnation);
    this.pathLoss = new PathLoss(config.radio);
    this.bitrate = config.radio.bitrate;
    this.area = config.area;
    this.group = config.group;
    this.restarted = config.incarnation > 0;
    this.nextPacketId = config.firstPacketId;
    this.applications = new Applications(this, config.seed);
  }

  get now(): Micros {
    return this.clock.now;
  }

  timer(fire: () => void): Timer {
    return this.clock.timer(fire);
  }

  after(delay: Micros, fire: () => void): Timer {
    return this.clock.after(delay, fire);
  }

  originate(destination: Address, { flow = 0, payload = NO_PAYLOAD, hopLimit = 0, tcp, echo }: Contents): void {
    const id = this.nextPacketId++ >>> 0;
    const data: Data = { source: this.id, destination, id, hops: 0, hopLimit, flow, payload, tcp, echo };
    if (isMeasured(data)) this.output.report({ at: this.now, sent: { id, destination, flow, bytes: payload.length } });
    if (destination === this.id) this.after(0, () => this.deliver(data));
    else this.route(data);
  }

  send(to: Address, packet: Draft<Packet>, label: string): void {
    this.output.transmit(to, packet, label);
  }

  forward(nextHop: Address, data: Data, headers?: Draft<Packet>): void {
    const { source, destination, id, hops, hopLimit, flow, payload, tcp, echo } = data;
    if (hops >= (hopLimit || DEFAULT_HOP_LIMIT)) return this.drop(data, 'hop-limit');
    const next: Data = { source, destination, id, hops: hops + 1, hopLimit, flow, payload, tcp, echo };
    this.output.transmit(nextHop, headers ? merge(headers, { data: next }) : { data: next }, DATA);
  }

  withdraw(neighbor: Address): void {
    this.output.withdraw(neighbor);
  }

  deliver(data: Data): void {
    const repeat = !this.applications.receive(data);
    if (!isMeasured(data)) return;
    this.output.report({ at: this.now, delivered: { source: data.source, id: data.id, hops: data.hops, repeat } });
  }

  drop(data: Data, reason: DropReason): void {
    if (isMeasured(data)) this.output.report({ at: this.now, dropped: { source: data.source, id: data.id, reason } });
    this.applications.undeliverable(data, reason);
  }

  count(name: string, amount = 1): void {
    this.output.report({ at: this.now, count: { name, amount } });
  }

  note(kind: string, text: string): void {
    if (this.watched) this.report({ note: { kind, text } });
  }

  routeChanged(destination: Address, nextHop: Address | undefined): void {
    if (this.watched) this.report({ route: { destination, nextHop: nextHop ?? -1 } });
  }

  linkBreak(neighbor: Address, breakAt: Micros, foreseen: boolean): void {
    this.report({ linkBreak: { neighbor, breakAt, foreseen } });
  }

  report(event: Omit<Report, 'at'>): void {
    this.output.report({ at: this.now, ...event });
  }
}
