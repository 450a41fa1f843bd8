import { MAX_NODE_ID, type Address } from '../../../core/address.js';
import { BoundedMap } from '../../../core/bounded-map.js';
import type { Micros } from '../../../core/time.js';
import type { Data } from '../../../proto/messages.js';
import type { AodvHost } from '../aodv/host.js';

/** Which routes this node is on. A table entry does not say: a shortcut leaves valid entries behind it. */
export class Connections {
  private readonly lastSent = new BoundedMap<Address, { at: Micros; data: Data; nextHop: Address }>(MAX_NODE_ID);

  constructor(
    private readonly host: AodvHost,
    private readonly timeout: Micros,
  ) {}

  record(data: Data, nextHop: Address): void {
    this.lastSent.set(data.destination, { at: this.host.now, data, nextHop });
  }

  isOnRouteTo(destination: Address): boolean {
    const last = this.lastSent.get(destination);
    return last !== undefined && this.host.now - last.at < this.timeout;
  }

  /** Whether this packet has come back, and is about to go the same way round again. */
  isCircling({ source, destination, id, hops }: Data, nextHop: Address): boolean {
    const last = this.lastSent.get(destination);
    return last?.nextHop === nextHop && last.data.source === source && last.data.id === id && last.data.hops < hops;
  }
}
