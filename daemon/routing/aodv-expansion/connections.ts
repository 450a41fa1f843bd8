import { MAX_NODE_ID, type Address } from '../../../core/address.js';
import { BoundedMap } from '../../../core/bounded-map.js';
import type { Micros } from '../../../core/time.js';
import type { AodvHost } from '../aodv/host.js';

/** Which routes this node is on. A table entry does not say: a shortcut leaves valid entries behind it. */
export class Connections {
  private readonly lastSentAt = new BoundedMap<Address, Micros>(MAX_NODE_ID);

  constructor(
    private readonly host: AodvHost,
    private readonly timeout: Micros,
  ) {}

  record(destination: Address): void {
    this.lastSentAt.set(destination, this.host.now);
  }

  isOnRouteTo(destination: Address): boolean {
    return this.host.now - (this.lastSentAt.get(destination) ?? -Infinity) < this.timeout;
  }
}
