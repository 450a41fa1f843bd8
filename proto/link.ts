import type { Envelope } from './envelope.js';
import { MAX_DATAGRAM_BYTES, seal } from './envelope.js';
import type { Draft } from './messages.js';

/** Datagrams kept for repair, in each direction. */
const WINDOW = 4096;
/** Datagrams taken in silence before the sender is told, so that it can forget them. */
const CONFIRM_EVERY = 256;
const MAX_MISSING = 64;
/** Batches are split above this size, because the loss of one IP fragment loses the whole datagram. */
const BATCH_BYTES = 8000;

export interface LinkEnds {
  readonly run: number;
  readonly session: number;
  transmit(datagram: Buffer): void;
  /** Gets each numbered envelope once, in order. */
  deliver(envelope: Envelope): void;
  /** A count for heartbeats to carry. */
  refused?(): number;
}

/**
 * Ordered delivery between one node and the emulator. Radio loss is the channel's business, so a datagram that
 * the host loses is counted and sent again. The link has no timer: a loss shows as a gap, or in the next heartbeat.
 */
export class Link {
  /** The last sequence number used. */
  sent = 0;
  received = 0;
  /** Datagrams that went missing, in either direction. */
  lost = 0;
  private confirmed = 0;
  private highestSeen = 0;
  private highestResent = 0;
  private reported = 0;
  private readonly unconfirmed = new Map<number, Buffer>();
  private readonly early = new Map<number, Envelope>();

  constructor(private readonly ends: LinkEnds) {}

  /** The other side is too far behind ever to catch up. */
  get isOverrun(): boolean {
    return this.unconfirmed.size >= WINDOW;
  }

  /** Sends items in as few datagrams as will do. `wrap` is told which one is the last. */
  send<T>(items: readonly T[], wrap: (items: readonly T[], isLast: boolean) => Draft<Envelope>, isLast = true): void {
    const datagram = this.seal(this.sent + 1, wrap(items, isLast));
    if (datagram.length > BATCH_BYTES && items.length > 1) {
      const half = items.length >> 1;
      this.send(items.slice(0, half), wrap, false);
      return this.send(items.slice(half), wrap, isLast);
    }
    if (datagram.length > MAX_DATAGRAM_BYTES) {
      throw new RangeError(`a message of ${datagram.length} bytes does not fit a datagram`);
    }
    this.unconfirmed.set(++this.sent, datagram);
    this.ends.transmit(datagram);
  }

  /** Sends something that has no number, and is not repaired. */
  post(body: Draft<Envelope>): void {
    this.ends.transmit(this.seal(this.sent, body));
  }

  beat(poll: boolean): void {
    const missing: number[] = [];
    for (let number = this.received + 1; number <= this.highestSeen && missing.length < MAX_MISSING; number++) {
      if (!this.early.has(number)) missing.push(number);
    }
    this.post({ heartbeat: { poll, missing, refused: this.ends.refused?.() } });
  }

  /** Takes a heartbeat or a numbered envelope. Returns why it was refused, if it was. */
  accept(envelope: Envelope): 'repeated' | 'out-of-window' | undefined {
    const { sequence, heartbeat } = envelope;
    if (sequence > this.received + WINDOW || envelope.received > this.sent) return 'out-of-window';
    while (this.confirmed < envelope.received) this.unconfirmed.delete(++this.confirmed);
    if (!heartbeat && (sequence <= this.received || this.early.has(sequence))) return 'repeated';

    const gap = Math.max(0, sequence - this.highestSeen - (heartbeat ? 0 : 1));
    this.lost += gap;
    this.highestSeen = Math.max(this.highestSeen, sequence);
    if (heartbeat) {
      for (const number of heartbeat.missing.slice(0, MAX_MISSING)) this.resend(number);
      // A request for repair gets no request in return, or two sides could go on asking for ever.
      if (heartbeat.poll || (this.received < sequence && heartbeat.missing.length === 0)) this.beat(false);
    } else {
      this.take(envelope);
      if (gap > 0 || this.received - this.reported >= CONFIRM_EVERY) this.beat(false);
    }
    return undefined;
  }

  private take(envelope: Envelope): void {
    if (envelope.sequence > this.received + 1) return void this.early.set(envelope.sequence, envelope);
    for (let next: Envelope | undefined = envelope; next; next = this.early.get(this.received + 1)) {
      this.early.delete(++this.received);
      this.ends.deliver(next);
    }
  }

  private resend(number: number): void {
    const datagram = this.unconfirmed.get(number);
    if (!datagram) return;
    if (number > this.highestResent) this.lost++;
    this.highestResent = Math.max(this.highestResent, number);
    this.ends.transmit(datagram);
  }

  private seal(sequence: number, body: Draft<Envelope>): Buffer {
    const { run, session } = this.ends;
    this.reported = this.received;
    return seal({ run, session, sequence, received: this.received, ...body });
  }
}
