import { BROADCAST, MAX_NODE_ID, type Address } from '../core/address.js';
import { BoundedMap } from '../core/bounded-map.js';
import { seconds, type Micros } from '../core/time.js';
import {
  amend,
  Outcome,
  type Command,
  type Data,
  type Frame,
  type GpsFix,
  type Inspection,
  type TransmitResult,
} from '../proto/messages.js';
import type { NodeConfig, NodeOutput } from '../proto/node-contract.js';
import type { Protocol, Router } from './routing/protocol.js';
import { Services } from './services.js';
import { EXTERNAL_FLOW, type Gateway } from './traffic/applications.js';

/** How long an inspection lists a neighbour after it was last heard. */
const NEIGHBOR_MEMORY = seconds(30);
/** Rows of each kind in an inspection, which has to fit one datagram. */
const MAX_ROWS = 500;

export interface NodeOptions {
  /** Whether to note who was heard, which only inspections use. It never changes what the node does. */
  readonly keepsNeighbors?: boolean;
  readonly gateway?: Gateway | undefined;
}

/**
 * One node, as a synchronous state machine. Each `handle*` call brings the time and one input. Frames and
 * reports go to `output` before the call returns. The driver must then call `handleWake` at `nextDeadline`,
 * unless another input comes first. The same inputs at the same times always give the same outputs.
 */
export class Node {
  private readonly services: Services;
  private readonly router: Router;
  private readonly neighbors: Map<Address, Inspection['neighbors'][number]> | undefined;

  constructor(now: Micros, config: NodeConfig, protocol: Protocol, output: NodeOutput, options: NodeOptions = {}) {
    this.services = new Services(config, output, (data) => this.router.originate(data));
    this.services.clock.now = now;
    this.services.applications.gateway = options.gateway;
    this.neighbors = options.keepsNeighbors ? new BoundedMap(MAX_NODE_ID) : undefined;
    this.router = protocol.create(this.services, config.protocol.parameters, config.setup);
  }

  get nextDeadline(): Micros {
    return this.services.clock.nextAt;
  }

  handleWake(now: Micros): void {
    this.services.clock.runUntil(now);
  }

  handleFrame(now: Micros, frame: Frame, rssiDbm: number): void {
    this.handleWake(now);
    this.neighbors?.set(frame.from, { id: frame.from, rssiDbm, heardAt: now });
    if (frame.to === BROADCAST || frame.to === this.services.id) this.router.receive(frame, rssiDbm);
    else this.router.overhear?.(frame, rssiDbm);
  }

  handleResult(now: Micros, { frame, outcome, ackRssiDbm }: TransmitResult): void {
    this.handleWake(now);
    const { data } = frame.packet;
    if (outcome === Outcome.ACKED) this.router.acked?.(frame, ackRssiDbm);
    else if (outcome !== Outcome.QUEUE_FULL && this.router.failed) {
      this.router.failed(data ? withoutLastHop(frame, data) : frame, outcome === Outcome.WITHDRAWN);
    } else if (data) this.services.drop(data, outcome === Outcome.QUEUE_FULL ? 'queue-full' : 'link-failure');
  }

  handleFix(now: Micros, fix: GpsFix): void {
    this.handleWake(now);
    this.services.fix = fix;
    this.router.moved?.(fix);
  }

  /** A packet from a program outside the node. A hop limit of 0 means the default. */
  handleExternal(now: Micros, destination: Address, payload: Uint8Array, hopLimit: number): void {
    this.handleWake(now);
    this.services.originate(destination, { flow: EXTERNAL_FLOW, payload, hopLimit });
  }

  handleCommand(now: Micros, command: Command): void {
    const { services } = this;
    if (command.action === 'inspect') return services.report({ inspection: this.inspect(now, command.inspect) });
    if (command.action === 'watch') return void (services.watched = command.watch);
    this.handleWake(now);
    if (command.action === 'startFlow') services.applications.startFlow(command.startFlow);
    else if (command.action === 'stopFlow') services.applications.stopFlow(command.stopFlow);
    else services.applications.ping.probe(command.probe.id, command.probe.destination, command.probe.hopLimit);
  }

  /** The valid next hop at `now`, for the loop checker. */
  nextHop(now: Micros, destination: Address): Address | undefined {
    this.look(now);
    return this.router.nextHop?.(destination);
  }

  private inspect(now: Micros, query: number): Inspection {
    this.look(now);
    const routes = (this.router.routes?.() ?? []).sort((a, b) => +b.valid - +a.valid || a.destination - b.destination);
    const heard = [...(this.neighbors?.values() ?? [])].filter(({ heardAt }) => now - heardAt < NEIGHBOR_MEMORY);
    return {
      query,
      routes: routes.slice(0, MAX_ROWS),
      omittedRoutes: Math.max(0, routes.length - MAX_ROWS),
      neighbors: heard.sort((a, b) => a.id - b.id).slice(0, MAX_ROWS),
      shapes: (this.router.shapes?.() ?? []).slice(0, MAX_ROWS),
      facts: Object.entries(this.router.facts?.() ?? {}).map(([name, value]) => ({ name, value: String(value) })),
      fix: this.services.fix,
    };
  }

  /** Moves the clock without firing timers, so that looking at a node never changes the run. */
  private look(now: Micros): void {
    const { clock } = this.services;
    clock.now = Math.max(clock.now, Math.min(now, clock.nextAt));
  }
}

/** The hop was not made, so it must not count if the router sends the packet again. */
function withoutLastHop(frame: Frame, data: Data): Frame {
  return amend(frame, { packet: amend(frame.packet, { data: amend(data, { hops: Math.max(0, data.hops - 1) }) }) });
}
