import type { EventQueue, Timer } from '../../core/event-queue.js';
import { NEVER } from '../../core/time.js';
import type { Carriers } from './carriers.js';

/**
 * The stations that wait for a turn, by index. Each signal puts off the turns of all who sense it, so they share one
 * timer. A turn only ever moves later, so that timer is left alone, and looks again when it fires.
 */
export class Contention {
  private readonly waiting: Int32Array;
  private count = 0;
  private readonly timer: Timer;

  constructor(
    stations: number,
    private readonly carriers: Carriers,
    private readonly queue: EventQueue,
    private readonly onTurn: (index: number) => void,
  ) {
    this.waiting = new Int32Array(stations);
    this.timer = queue.timer(() => this.look());
  }

  join(index: number): void {
    this.waiting[this.count++] = index;
    const turnAt = this.carriers.turnAt(index);
    if (turnAt < this.timer.at) this.timer.set(turnAt);
  }

  leave(index: number): void {
    const { waiting } = this;
    let place = 0;
    while (waiting[place] !== index) place++;
    waiting[place] = waiting[--this.count]!;
  }

  private look(): void {
    const { now } = this.queue;
    let first = this.findFirst();
    if (first >= 0 && this.carriers.turnAt(first) <= now) {
      this.leave(first);
      this.onTurn(first);
      first = this.findFirst();
    }
    this.timer.set(first < 0 ? NEVER : this.carriers.turnAt(first));
  }

  /** The station whose turn is earliest, or -1. */
  private findFirst(): number {
    const { waiting, carriers, count } = this;
    let first = -1;
    let earliest = NEVER;
    for (let place = 0; place < count; place++) {
      const turnAt = carriers.turnAt(waiting[place]!);
      if (turnAt >= earliest) continue;
      earliest = turnAt;
      first = waiting[place]!;
    }
    return first;
  }
}
