import { SECOND, type Micros } from '../../core/time.js';
import type { RadioConfig } from './radio.js';

// IEEE 802.11 DSSS with the long preamble.
export const SLOT: Micros = 20;
export const SIFS: Micros = 10;
export const DIFS: Micros = SIFS + 2 * SLOT;
export const PREAMBLE: Micros = 192;
export const MIN_WINDOW = 31;
export const MAX_WINDOW = 1023;

/** The MAC header (24), LLC/SNAP (8) and the frame check sequence (4). */
export const MAC_OVERHEAD_BYTES = 36;
const REPLY_BYTES = 14;
const RTS_BYTES = 20;

/** How long frames and gaps last at one radio's rates. */
export class Timing {
  /** An ACK or a CTS. */
  readonly reply: Micros;
  readonly rts: Micros;
  /** The gap after a frame that could not be read, which leaves room for its ACK. */
  readonly eifs: Micros;

  constructor(private readonly radio: RadioConfig) {
    this.reply = airTime(REPLY_BYTES, radio.basicRate);
    this.rts = airTime(RTS_BYTES, radio.basicRate);
    this.eifs = SIFS + this.reply + DIFS;
  }

  data(packetBytes: number, isBroadcast: boolean): Micros {
    return airTime(packetBytes + MAC_OVERHEAD_BYTES, isBroadcast ? this.radio.basicRate : this.radio.bitrate);
  }
}

function airTime(bytes: number, bitsPerSecond: number): Micros {
  return PREAMBLE + Math.ceil((8 * bytes * SECOND) / bitsPerSecond);
}
