import type { Address } from '../../core/address.js';
import { BoundedMap } from '../../core/bounded-map.js';
import type { Micros } from '../../core/time.js';
import { manet, type Data } from '../../proto/messages.js';
import type { TrafficHost } from './host.js';

const { REQUEST, REPLY, HOP_LIMIT_EXCEEDED } = manet.Echo.Kind;
const MAX_OPEN_PROBES = 256;

/** Sends and answers the probes behind `ping` and `traceroute`. */
export class Ping {
  private readonly sentAt = new BoundedMap<number, Micros>(MAX_OPEN_PROBES);

  constructor(private readonly host: TrafficHost) {}

  probe(id: number, destination: Address, hopLimit: number): void {
    this.sentAt.set(id, this.host.now);
    this.host.originate(destination, { hopLimit, echo: { kind: REQUEST, probe: id, requestHops: 0 } });
  }

  receive(data: Data): void {
    const { kind, probe, requestHops } = data.echo!;
    if (kind === REQUEST) this.answer(data, REPLY);
    else this.finish(probe, { from: data.source, hops: requestHops, reached: kind === REPLY });
  }

  undeliverable(data: Data, reason: string): void {
    if (data.echo!.kind !== REQUEST) return;
    if (data.source === this.host.id) this.finish(data.echo!.probe, { from: this.host.id, failure: reason });
    else if (reason === 'hop-limit') this.answer(data, HOP_LIMIT_EXCEEDED);
  }

  private answer(request: Data, kind: manet.Echo.Kind): void {
    this.host.originate(request.source, { echo: { kind, probe: request.echo!.probe, requestHops: request.hops } });
  }

  private finish(id: number, answer: { from: Address; hops?: number; reached?: boolean; failure?: string }): void {
    const sentAt = this.sentAt.get(id);
    if (sentAt === undefined) return;
    this.sentAt.delete(id);
    const roundTrip = this.host.now - sentAt;
    this.host.report({ probe: { id, roundTrip, hops: 0, reached: false, failure: '', ...answer } });
  }
}
