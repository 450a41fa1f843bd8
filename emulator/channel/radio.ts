import type { RadioModel } from '../../core/path-loss.js';

/** A scenario's `radio` section, with defaults filled in. */
export interface RadioConfig extends RadioModel {
  readonly carrierSenseRange: number;
  /** Bits a second for unicast data. */
  readonly bitrate: number;
  /** Bits a second for broadcasts, ACKs, RTS and CTS. */
  readonly basicRate: number;
  readonly rtsCts: boolean;
  /** The standard deviation of log-normal shadowing; 0 turns it off. */
  readonly shadowingDb: number;
  readonly fading: 'none' | 'rayleigh' | 'rician';
  /** Rician fading: the power of the direct ray over that of the scattered ones. */
  readonly ricianK: number;
  /** How much stronger than a later frame an earlier one must be to survive it. */
  readonly captureDb: number;
  /** Frames that the interface queue holds. */
  readonly queueLength: number;
  /** Attempts at a unicast before the link is reported broken. */
  readonly attempts: number;
}

export const DEFAULT_RADIO: RadioConfig = {
  propagation: 'two-ray',
  range: 250,
  carrierSenseRange: 550,
  bitrate: 2_000_000,
  basicRate: 1_000_000,
  rtsCts: false,
  txPowerDbm: 24.5,
  frequencyHz: 914e6,
  antennaHeight: 1.5,
  pathLossExponent: 3,
  shadowingDb: 0,
  fading: 'none',
  ricianK: 6,
  captureDb: 10,
  queueLength: 50,
  attempts: 7,
};
