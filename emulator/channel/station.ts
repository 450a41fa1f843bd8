import { BROADCAST, type Address } from '../../core/address.js';
import type { EventQueue, Timer } from '../../core/event-queue.js';
import { toDbm } from '../../core/path-loss.js';
import type { Random } from '../../core/random.js';
import type { Micros } from '../../core/time.js';
import { Outcome } from '../../proto/messages.js';
import { Backoff } from './backoff.js';
import type { Carriers } from './carriers.js';
import type { Contention } from './contention.js';
import type { Faults } from './faults.js';
import { InterfaceQueue, type Outgoing } from './interface-queue.js';
import { AirKind, type ChannelListener } from './listener.js';
import type { RadioConfig } from './radio.js';
import { DIFS, SIFS, SLOT, type Timing } from './timing.js';

/** What all stations share. */
export interface Surroundings {
  readonly radio: RadioConfig;
  readonly timing: Timing;
  readonly queue: EventQueue;
  readonly random: Random;
  readonly faults: Faults;
  readonly listener: ChannelListener;
  readonly promiscuous: boolean;
  readonly carriers: Carriers;
  readonly contention: Contention;
  /** Has every station in reach sense the sender's signal. Those who start to read it go to `sender.addReader`. */
  radiate(sender: Station, end: Micros, quietAfter: Micros): void;
}

/** One node's 802.11 MAC: the distributed coordination function. */
export class Station {
  isPowered = true;
  private readonly waiting: InterfaceQueue;
  readonly backoff: Backoff;
  /** The medium is reserved by others until then. */
  private navUntil: Micros = 0;

  // The frame being served, from its first attempt to its result.
  private current: Outgoing | undefined = undefined;
  private attempts = 0;
  /** Stands in for sequence numbers: those who have the frame already ignore a retry. */
  private readonly heardBy: Station[] = [];
  private heardByCount = 0;
  private readonly replyTimeout: Timer;

  // The signal that is on the air, or due after SIFS. A station has one at a time.
  private kind = AirKind.data;
  private subject: Outgoing | undefined = undefined;
  private addressee: Address = BROADCAST;
  private signalEnd: Micros = 0;
  /** Whether its content matters to bystanders. Mostly, staying quiet is all that they have to do. */
  private concernsAll = false;
  private readonly readers: Station[] = [];
  private readerCount = 0;
  private readonly signalStarts: Timer;
  private readonly signalEnds: Timer;

  constructor(
    readonly id: Address,
    readonly index: number,
    private readonly around: Surroundings,
  ) {
    const { carriers, contention, queue, radio, random } = around;
    this.waiting = new InterfaceQueue(radio.queueLength);
    this.backoff = new Backoff(index, carriers, contention, queue, random, () => this.attempt());
    this.replyTimeout = queue.timer(() => this.retry());
    this.signalStarts = queue.timer(() => this.startSignal());
    this.signalEnds = queue.timer(() => this.endSignal());
  }

  send(outgoing: Outgoing): void {
    if (!this.isPowered) return;
    const refused = this.waiting.add(outgoing);
    if (refused) this.around.listener.finished(refused.frame, Outcome.QUEUE_FULL, 0);
    if (!this.current) this.backoff.request();
  }

  withdraw(neighbor: Address): void {
    for (const { frame } of this.waiting.takeAllFor(neighbor)) {
      this.around.listener.finished(frame, Outcome.WITHDRAWN, 0);
    }
  }

  setPowered(on: boolean): void {
    this.isPowered = on;
    if (on) return;
    this.waiting.clear();
    this.current = undefined;
    this.around.carriers.spoil(this.index);
    this.backoff.cancel();
    this.replyTimeout.cancel();
    this.signalStarts.cancel();
    this.signalEnds.cancel();
  }

  addReader(reader: Station): void {
    if (this.concernsAll || this.addressee === reader.id) this.readers[this.readerCount++] = reader;
  }

  /** Frames leave the queue only when their turn comes, so until then they can be overtaken or withdrawn. */
  private attempt(): void {
    if (!this.current) {
      this.current = this.waiting.take();
      if (!this.current) return;
      this.attempts = 0;
      this.heardByCount = 0;
    }
    this.attempts++;
    const { to } = this.current.frame;
    this.prepare(this.around.radio.rtsCts && to !== BROADCAST ? AirKind.rts : AirKind.data, this.current, to);
    this.startSignal();
  }

  private prepare(kind: AirKind, subject: Outgoing, addressee: Address): void {
    this.kind = kind;
    this.subject = subject;
    this.addressee = addressee;
  }

  private answer(sender: Station, kind: AirKind): void {
    this.prepare(kind, sender.subject!, sender.id);
    this.signalStarts.set(this.around.queue.now + SIFS);
  }

  private startSignal(): void {
    const { carriers, queue, timing, listener, radio, promiscuous } = this.around;
    const { kind } = this;
    const { airTime, frame } = this.subject!;
    this.signalEnd = queue.now + (kind === AirKind.data ? airTime : kind === AirKind.rts ? timing.rts : timing.reply);
    // Room for a reply and then DIFS is exactly EIFS, so this covers the NAV of a data frame.
    const quietAfter = kind === AirKind.ack || this.addressee === BROADCAST ? DIFS : timing.eifs;
    this.concernsAll = this.addressee === BROADCAST || radio.rtsCts || (promiscuous && kind === AirKind.data);
    this.readerCount = 0;
    carriers.deafen(this.index, this.signalEnd);
    carriers.freeze(this.index, queue.now, this.signalEnd + quietAfter);
    this.signalEnds.set(this.signalEnd);
    listener.aired(this.id, kind, frame);
    this.around.radiate(this, this.signalEnd, quietAfter);
  }

  private endSignal(): void {
    for (let i = 0; i < this.readerCount; i++) {
      const reader = this.readers[i]!;
      if (this.around.carriers.isIntact(reader.index)) reader.read(this);
    }
    if (this.addressee === BROADCAST) this.finish(Outcome.ACKED, 0);
    else if (this.kind === AirKind.data || this.kind === AirKind.rts) {
      this.replyTimeout.set(this.signalEnd + SIFS + this.around.timing.reply + SLOT);
    }
  }

  private read(sender: Station): void {
    const { kind, addressee } = sender;
    if (addressee === BROADCAST) this.deliver(sender);
    else if (addressee !== this.id) this.overhear(sender);
    else if (kind === AirKind.data) {
      this.answer(sender, AirKind.ack);
      this.deliverOnce(sender);
    } else if (kind === AirKind.rts) {
      if (this.navUntil <= sender.signalEnd) this.answer(sender, AirKind.cts);
    } else if (sender.subject === this.current) {
      this.replyTimeout.cancel();
      if (kind === AirKind.cts) this.answer(sender, AirKind.data);
      else this.finish(Outcome.ACKED, this.rssiDbm());
    }
  }

  private overhear(sender: Station): void {
    const { kind, signalEnd } = sender;
    if (kind === AirKind.ack) return;
    const reply = SIFS + this.around.timing.reply;
    const data = SIFS + sender.subject!.airTime;
    const reserved = kind === AirKind.data ? reply : kind === AirKind.cts ? data + reply : reply + data + reply;
    this.navUntil = Math.max(this.navUntil, signalEnd + reserved);
    this.around.carriers.freeze(this.index, signalEnd, this.navUntil + DIFS);
    if (kind === AirKind.data && this.around.promiscuous) this.deliverOnce(sender);
  }

  private deliverOnce(sender: Station): void {
    const { heardBy, heardByCount } = sender;
    if (sender.attempts > 1 && heardByCount > 0 && heardBy.lastIndexOf(this, heardByCount - 1) >= 0) return;
    heardBy[sender.heardByCount++] = this;
    this.deliver(sender);
  }

  private deliver(sender: Station): void {
    const { faults, listener, queue } = this.around;
    const { frame } = sender.subject!;
    const rssiDbm = this.rssiDbm();
    const delay = faults.any ? faults.delay(sender.id, this.id) : 0;
    if (delay === 0) listener.received(this.id, frame, rssiDbm);
    else queue.after(delay, this.lateDelivery(sender.subject!, rssiDbm));
  }

  private rssiDbm(): number {
    return toDbm(this.around.carriers.power(this.index));
  }

  private lateDelivery({ frame }: Outgoing, rssiDbm: number): () => void {
    return () => {
      if (this.isPowered) this.around.listener.received(this.id, frame, rssiDbm);
    };
  }

  private retry(): void {
    if (this.attempts >= this.around.radio.attempts) return this.finish(Outcome.NO_ACK, 0);
    this.backoff.widen();
    this.backoff.request();
  }

  private finish(outcome: Outcome, ackRssiDbm: number): void {
    const { frame } = this.current!;
    this.current = undefined;
    this.backoff.restart();
    if (this.waiting.length > 0) this.backoff.request();
    this.around.listener.finished(frame, outcome, ackRssiDbm);
  }
}
