import type { Micros } from '../../core/time.js';

/**
 * What overlapping signals do to one radio. It locks on to the first that it senses, readable or not, and
 * keeps it only if it is stronger than each of the others by the capture ratio. Interference is not summed.
 */
export class Receiver {
  /** Whether the signal locked on to is still readable. */
  isIntact = false;
  /** Milliwatts of the signal locked on to. */
  power = 0;
  lockedUntil: Micros = -1;
  /** Weaker signals that were ridden out may outlast the lock, and spoil the next frame. */
  private leftoverPower = 0;
  private leftoverUntil: Micros = -1;

  constructor(private readonly captureRatio: number) {}

  /** A signal begins. Returns whether the radio starts to read it. */
  arrive(now: Micros, end: Micros, power: number, isReadable: boolean): boolean {
    if (now > this.lockedUntil) {
      this.lockedUntil = end;
      this.power = power;
      this.isIntact = isReadable && (now >= this.leftoverUntil || power >= this.leftoverPower * this.captureRatio);
      return this.isIntact;
    }
    if (this.power < power * this.captureRatio) {
      this.isIntact = false;
      if (end > this.lockedUntil) {
        this.lockedUntil = end;
        this.power = power;
      }
    } else if (end > this.lockedUntil) {
      this.leftoverPower = now < this.leftoverUntil ? Math.max(this.leftoverPower, power) : power;
      this.leftoverUntil = Math.max(this.leftoverUntil, end);
    }
    return false;
  }

  /** The radio's own transmission: it cannot listen meanwhile. */
  deafen(until: Micros): void {
    this.isIntact = false;
    this.power = 0;
    this.lockedUntil = Math.max(this.lockedUntil, until);
  }
}
