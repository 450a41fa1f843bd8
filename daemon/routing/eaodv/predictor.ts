import { NEVER, SECOND, type Micros } from '../../../core/time.js';
import type { EaodvSettings } from './settings.js';

export type Motion = 'unknown' | 'inward' | 'outward' | 'static';

const IDLE_INTERVALS = 4;

/** Follows the distance to one neighbour, and says when it will pass the range if it moves straight away. */
export class Predictor {
  /** Smoothed, in metres a second, whichever way the neighbour moves. */
  speed = 0;
  private samples = 0;
  private firstAt: Micros = 0;
  private lastAt: Micros = -Infinity;
  private lastDistance = 0;
  /** Rings of the latest `minSamples` samples. */
  private readonly times: Micros[] = [];
  private readonly distances: number[] = [];

  constructor(
    private readonly range: number,
    private readonly settings: EaodvSettings,
  ) {}

  sample(now: Micros, distance: number): void {
    const elapsed = now - this.lastAt;
    if (elapsed <= 0) return;
    if (elapsed > this.settings.timeUseless) {
      this.samples = 0;
      this.firstAt = now;
    } else {
      const measured = (Math.abs(distance - this.lastDistance) * SECOND) / elapsed;
      // A sample after a long gap says more than one in a burst. The mean interval includes this one.
      const weight = Math.min(1, (elapsed * this.samples) / (now - this.firstAt));
      this.speed = weight * measured + (1 - weight) * this.speed;
    }
    const slot = this.samples++ % this.settings.minSamples;
    this.times[slot] = this.lastAt = now;
    this.distances[slot] = this.lastDistance = distance;
  }

  get motion(): Motion {
    const { minSamples, staticSpeed } = this.settings;
    if (this.samples < minSamples) return 'unknown';
    const oldest = this.samples % minSamples;
    const drift = ((this.lastDistance - this.distances[oldest]!) * SECOND) / (this.lastAt - this.times[oldest]!);
    if (Math.abs(drift) <= staticSpeed) return 'static';
    return drift > 0 ? 'outward' : 'inward';
  }

  isActive(now: Micros): boolean {
    const { minSamples, idlePeriod, timeUseless } = this.settings;
    if (this.samples < minSamples) return false;
    const meanInterval = (this.lastAt - this.firstAt) / (this.samples - 1);
    return now - this.lastAt <= Math.min(timeUseless, Math.max(IDLE_INTERVALS * meanInterval, idlePeriod));
  }

  /** When the link will break. NEVER unless it is active and the neighbour is moving outward. */
  breakAt(now: Micros): Micros {
    if (this.speed === 0 || this.motion !== 'outward' || !this.isActive(now)) return NEVER;
    return this.lastAt + Math.ceil((Math.max(0, this.range - this.lastDistance) * SECOND) / this.speed);
  }
}
