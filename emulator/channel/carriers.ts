import type { Micros } from '../../core/time.js';
import { SLOT } from './timing.js';

/** The slots of a station that has no back-off left. */
export const NO_SLOTS = -1;

/** One station's state is one row of a table. Const, so that the build writes the offsets into the code. */
const enum Column {
  lockedUntil,
  /** Milliwatts of the signal locked on to. */
  power,
  /** 1 while the signal locked on to is still readable. */
  isIntact,
  /** Weaker signals that were ridden out may outlast the lock, and spoil the next frame. */
  leftoverPower,
  leftoverUntil,
  /** When the medium will have been idle for long enough that slots count. */
  countFrom,
  slots,
  /** With one to spare, a row fills a cache line. */
  count = 8,
}

/**
 * How the medium seems to each station, by its index: what its radio is locked on to, and where its back-off stands.
 * Every signal updates about a hundred stations, so this is one flat table that stays in the processor's cache.
 *
 * A radio locks on to the first signal that it senses, readable or not, and keeps it only if it is stronger than each
 * of the others by the capture ratio. Interference is not summed.
 */
export class Carriers {
  private readonly table: Float64Array;

  constructor(
    stations: number,
    private readonly captureRatio: number,
    private readonly eifs: Micros,
    /** A station's turn has come too soon after a signal began for it to notice the carrier. */
    private readonly onUnnoticed: (index: number, turnAt: Micros) => void,
  ) {
    this.table = new Float64Array(stations * Column.count);
    for (let row = 0; row < this.table.length; row += Column.count) {
      this.table[row + Column.lockedUntil] = this.table[row + Column.leftoverUntil] = -1;
      this.table[row + Column.slots] = NO_SLOTS;
    }
  }

  isIntact(index: number): boolean {
    return this.table[index * Column.count + Column.isIntact] === 1;
  }

  power(index: number): number {
    return this.table[index * Column.count + Column.power]!;
  }

  countFrom(index: number): Micros {
    return this.table[index * Column.count + Column.countFrom]!;
  }

  slots(index: number): number {
    return this.table[index * Column.count + Column.slots]!;
  }

  setSlots(index: number, slots: number): void {
    this.table[index * Column.count + Column.slots] = slots;
  }

  spoil(index: number): void {
    this.table[index * Column.count + Column.isIntact] = 0;
  }

  /** The radio's own transmission: it cannot listen meanwhile. */
  deafen(index: number, until: Micros): void {
    const { table } = this;
    const row = index * Column.count;
    table[row + Column.isIntact] = table[row + Column.power] = 0;
    if (until > table[row + Column.lockedUntil]!) table[row + Column.lockedUntil] = until;
  }

  /**
   * A signal begins at `count` stations. A negative power stands for a signal that cannot be read. Leaves at the
   * front of `indexes` the stations that start to read it, and returns how many they are.
   */
  arrive(
    now: Micros,
    end: Micros,
    quietAfter: Micros,
    indexes: Int32Array,
    powers: Float64Array,
    count: number,
  ): number {
    const { table, captureRatio, eifs } = this;
    let readers = 0;
    for (let i = 0; i < count; i++) {
      const index = indexes[i]!;
      const row = index * Column.count;
      const power = Math.abs(powers[i]!);
      const lockedUntil = table[row + Column.lockedUntil]!;
      let quietUntil = end + eifs;
      if (now > lockedUntil) {
        table[row + Column.lockedUntil] = end;
        table[row + Column.power] = power;
        table[row + Column.isIntact] = 0;
        if (
          powers[i]! > 0 &&
          (now >= table[row + Column.leftoverUntil]! || power >= table[row + Column.leftoverPower]! * captureRatio)
        ) {
          table[row + Column.isIntact] = 1;
          indexes[readers++] = index;
          quietUntil = end + quietAfter;
        }
      } else {
        // It overlaps the signal locked on to, and either ruins that one or is ridden out.
        if (table[row + Column.power]! < power * captureRatio) {
          table[row + Column.isIntact] = 0;
          if (end > lockedUntil) {
            table[row + Column.lockedUntil] = end;
            table[row + Column.power] = power;
          }
        } else if (end > lockedUntil) {
          const until = table[row + Column.leftoverUntil]!;
          if (now >= until || power > table[row + Column.leftoverPower]!) table[row + Column.leftoverPower] = power;
          if (end > until) table[row + Column.leftoverUntil] = end;
        }
        if (end < lockedUntil && table[row + Column.isIntact] === 0) quietUntil = lockedUntil + eifs;
      }
      // This is `freeze`, written out on the row in hand, because this loop is the channel's hottest.
      const countFrom = table[row + Column.countFrom]!;
      if (now + SLOT > countFrom && table[row + Column.slots] !== NO_SLOTS) this.countDown(index, now);
      if (quietUntil > countFrom) table[row + Column.countFrom] = quietUntil;
    }
    return readers;
  }

  /** The medium is busy from `now`, and slots count again from `until`. */
  freeze(index: number, now: Micros, until: Micros): void {
    if (now + SLOT > this.countFrom(index) && this.slots(index) !== NO_SLOTS) this.countDown(index, now);
    this.defer(index, until);
  }

  defer(index: number, until: Micros): void {
    if (until > this.countFrom(index)) this.table[index * Column.count + Column.countFrom] = until;
  }

  turnAt(index: number): Micros {
    return this.countFrom(index) + this.slots(index) * SLOT;
  }

  /** A carrier takes up to a slot to notice, so the slot in which it starts still counts. */
  private countDown(index: number, now: Micros): void {
    const turnAt = this.turnAt(index);
    if (turnAt >= now + SLOT) return this.setSlots(index, Math.floor((turnAt - now) / SLOT));
    this.setSlots(index, NO_SLOTS);
    this.onUnnoticed(index, turnAt);
  }
}
