import { MAX_NODE_ID, type Address } from '../../../core/address.js';
import { AddressMap } from '../../../core/address-map.js';
import type { Timer } from '../../../core/event-queue.js';
import type { Micros } from '../../../core/time.js';
import type { AodvHost } from './host.js';
import type { Settings } from './settings.js';

/** Neighbours that can be heard but perhaps not reached, whose requests are ignored (6.8). */
export class Blacklist {
  private readonly listedUntil = new AddressMap<Micros>(MAX_NODE_ID);
  /** When the last entry ends. It spares most requests the look-up. */
  private emptyFrom: Micros = 0;
  private readonly awaitedAcks = new Map<Address, Timer>();

  constructor(
    private readonly host: AodvHost,
    private readonly settings: Settings,
  ) {}

  has(neighbor: Address): boolean {
    const { now } = this.host;
    return now < this.emptyFrom && now < (this.listedUntil.get(neighbor) ?? 0);
  }

  /** A reply to this neighbour failed. */
  add(neighbor: Address): void {
    this.emptyFrom = this.host.now + this.settings.blacklistTimeout;
    this.listedUntil.set(neighbor, this.emptyFrom);
    this.host.note('blacklist', `ignores requests from ${neighbor}`);
  }

  expectAck(neighbor: Address): void {
    if (this.awaitedAcks.has(neighbor)) return;
    const timer = this.host.after(2 * this.settings.nextHopWait, () => {
      this.awaitedAcks.delete(neighbor);
      this.add(neighbor);
    });
    this.awaitedAcks.set(neighbor, timer);
  }

  /** A RREP-ACK shows that the link works both ways, however late it comes. */
  acknowledge(neighbor: Address): void {
    this.awaitedAcks.get(neighbor)?.cancel();
    this.awaitedAcks.delete(neighbor);
    this.listedUntil.delete(neighbor);
  }
}
