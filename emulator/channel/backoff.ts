import type { EventQueue, Timer } from '../../core/event-queue.js';
import type { Random } from '../../core/random.js';
import { NEVER, type Micros } from '../../core/time.js';
import { MAX_WINDOW, MIN_WINDOW, SLOT } from './timing.js';

const NONE = -1;

/**
 * One station's wait for its turn. Nothing ticks: the count is worked out when the medium turns busy. A turn
 * only ever moves later, so the timer is left alone and looks again when it fires.
 */
export class Backoff {
  /** When the medium will have been idle for long enough that slots count. */
  private countFrom: Micros = 0;
  private slots = NONE;
  private window = MIN_WINDOW;
  /** The turn came too soon after another station's for the carrier to be noticed. */
  private isCommitted = false;
  private readonly timer: Timer;

  constructor(
    private readonly queue: EventQueue,
    private readonly random: Random,
    private readonly onTurn: () => void,
  ) {
    this.timer = queue.timer(() => this.wake());
  }

  /** Asks for a turn. It is given at once if the medium has been idle and no back-off is left. */
  request(): void {
    if (this.timer.at !== NEVER) return;
    const now = this.queue.now;
    if (this.slots !== NONE && this.turnAt() >= now) this.timer.set(this.turnAt());
    else if (this.countFrom <= now) this.grant();
    else {
      this.draw();
      this.timer.set(this.turnAt());
    }
  }

  /** The medium is busy from `now`, and slots count again from `until`. */
  freeze(now: Micros, until: Micros): void {
    if (this.slots !== NONE && now + SLOT > this.countFrom) this.countDown(now);
    if (until > this.countFrom) this.countFrom = until;
  }

  /** After a failed attempt. */
  widen(): void {
    this.window = Math.min(2 * this.window + 1, MAX_WINDOW);
    this.draw();
  }

  /** After a frame is done with. This back-off runs even if nothing waits, so no station keeps the medium. */
  restart(): void {
    this.window = MIN_WINDOW;
    this.draw();
  }

  cancel(): void {
    this.timer.cancel();
    this.window = MIN_WINDOW;
    this.slots = NONE;
    this.isCommitted = false;
  }

  private turnAt(): Micros {
    return this.countFrom + this.slots * SLOT;
  }

  private draw(): void {
    this.slots = this.random.below(this.window + 1);
    this.countFrom = Math.max(this.countFrom, this.queue.now);
  }

  /** A carrier takes up to a slot to notice, so the slot in which it starts still counts. */
  private countDown(now: Micros): void {
    const turnAt = this.turnAt();
    if (turnAt >= now + SLOT) {
      this.slots = Math.floor((turnAt - now) / SLOT);
      return;
    }
    this.slots = NONE;
    if (this.timer.at === NEVER) return;
    this.isCommitted = true;
    this.timer.set(turnAt);
  }

  private wake(): void {
    if (this.isCommitted || this.turnAt() <= this.queue.now) this.grant();
    else this.timer.set(this.turnAt());
  }

  private grant(): void {
    this.slots = NONE;
    this.isCommitted = false;
    this.onTurn();
  }
}
