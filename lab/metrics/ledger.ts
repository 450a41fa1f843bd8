import type { Address } from '../../core/address.js';
import { Tally } from '../../core/tally.js';
import { NEVER, seconds, type Micros } from '../../core/time.js';

/** How long a packet sent by link-layer broadcast may go unseen before it counts as lost. */
const BROADCAST_GRACE = seconds(1);
/** How long a lost packet is remembered, in case a copy of it still arrives. */
const LOSS_MEMORY = seconds(60);
/** A packet unseen for this long has vanished with no report. */
const SILENCE_LIMIT = seconds(300);

export interface Entry {
  readonly source: Address;
  readonly destination: Address;
  readonly bytes: number;
  readonly sentAt: Micros;
  holder: Address;
  hops: number;
  seenAt: Micros;
  /** When it last went out as a broadcast, which no node acknowledges. */
  broadcastAt: Micros;
  loss: { readonly reason: string; readonly node: Address; readonly connected: boolean } | undefined;
}

/**
 * Gives each data packet exactly one fate. A lost ACK leaves two copies of a packet, so a loss is undone if
 * the packet is seen again further on, and only its first delivery counts.
 */
export class Ledger {
  sent = 0;
  delivered = 0;
  lostWhileDisconnected = 0;
  readonly drops = new Tally();
  private readonly open = new Map<Address, Map<number, Entry>>();

  constructor(private readonly isConnected: (from: Address, to: Address) => boolean) {}

  get inFlight(): number {
    return this.sent - this.delivered - this.drops.total;
  }

  send(at: Micros, source: Address, id: number, destination: Address, bytes: number): void {
    let entries = this.open.get(source);
    if (!entries) this.open.set(source, (entries = new Map()));
    if (entries.has(id)) return;
    this.sent++;
    entries.set(id, {
      source,
      destination,
      bytes,
      sentAt: at,
      holder: source,
      hops: 0,
      seenAt: at,
      broadcastAt: NEVER,
      loss: undefined,
    });
  }

  /** The packet is with `holder` after this many hops; or, with no holder, was just broadcast. */
  see(now: Micros, source: Address, id: number, hops: number, holder: Address | undefined): void {
    const entry = this.open.get(source)?.get(id);
    if (!entry || (hops < entry.hops && !entry.loss)) return;
    this.undoLoss(entry);
    entry.holder = holder ?? -1;
    entry.hops = hops;
    entry.seenAt = now;
    entry.broadcastAt = holder === undefined ? now : NEVER;
  }

  /** An ACK comes after its frame, and long after if it took retries, so the packet may have been dropped since. */
  acknowledge(now: Micros, source: Address, id: number, hops: number, receiver: Address): void {
    const entry = this.open.get(source)?.get(id);
    if (entry && hops >= entry.hops && entry.loss?.node !== receiver) this.see(now, source, id, hops, receiver);
  }

  /** Returns the packet's entry on its first delivery. */
  deliver(source: Address, id: number): Entry | undefined {
    const entry = this.open.get(source)?.get(id);
    if (!entry) return undefined;
    this.open.get(source)!.delete(id);
    this.undoLoss(entry);
    this.delivered++;
    return entry;
  }

  drop(now: Micros, node: Address, source: Address, id: number, reason: string): void {
    const entry = this.open.get(source)?.get(id);
    if (entry) this.lose(now, entry, reason, node);
  }

  /** A node went down with packets in its buffers. */
  dropHeldBy(now: Micros, holder: Address): void {
    for (const entries of this.open.values()) {
      for (const entry of entries.values())
        if (entry.holder === holder && !entry.loss) this.lose(now, entry, 'node-down');
    }
  }

  /** Settles packets that nobody will report, and forgets old losses. */
  sweep(now: Micros): void {
    for (const entries of this.open.values()) {
      for (const [id, entry] of entries) {
        if (entry.loss) {
          if (now - entry.seenAt > LOSS_MEMORY) entries.delete(id);
        } else if (now - entry.broadcastAt > BROADCAST_GRACE) this.lose(now, entry, 'broadcast-lost');
        else if (now - entry.seenAt > SILENCE_LIMIT) this.lose(now, entry, 'unreported');
      }
    }
  }

  private lose(now: Micros, entry: Entry, reason: string, node = entry.holder): void {
    this.undoLoss(entry);
    entry.seenAt = now;
    entry.loss = { reason, node, connected: this.isConnected(entry.source, entry.destination) };
    this.drops.add(reason);
    if (!entry.loss.connected) this.lostWhileDisconnected++;
  }

  private undoLoss(entry: Entry): void {
    if (!entry.loss) return;
    this.drops.add(entry.loss.reason, -1);
    if (!entry.loss.connected) this.lostWhileDisconnected--;
    entry.loss = undefined;
  }
}
