import type { Timer } from '../../core/event-queue.js';
import { MILLISECOND, SECOND, seconds, toSeconds, type Micros } from '../../core/time.js';
import type { GpsFix } from '../../proto/messages.js';
import type { NodeContext } from '../context.js';
import type { Grid, Region } from './regions.js';

/** A fix is not projected further than this: in an outage the node stays in its last region. */
const DEAD_RECKONING: Micros = 2 * SECOND;

/** Follows a node from region to region. Between fixes it projects the last one, to catch the crossing itself. */
export class Locator {
  private region: Region | undefined;
  private fix: GpsFix | undefined;
  private readonly crossing: Timer;

  constructor(
    private readonly context: NodeContext,
    private readonly grid: Grid,
    private readonly margin: number,
    private readonly enter: (region: Region) => void,
  ) {
    this.crossing = context.timer(() => this.locate());
  }

  moved(fix: GpsFix): void {
    this.fix = fix;
    this.locate();
  }

  /** Seconds for which the node will stay in its region, at its present velocity. */
  stay(): number {
    if (this.region === undefined) return 0;
    return Math.max(0, this.grid.timeToLeave(this.region, this.projected(), this.margin));
  }

  private locate(): void {
    const here = this.projected();
    if (this.region === undefined || this.grid.timeToLeave(this.region, here, this.margin) < 0) {
      const region = this.grid.at(here);
      if (region !== this.region) this.enter((this.region = region));
    }
    const at = this.context.now + seconds(this.stay()) + MILLISECOND;
    if (at <= here.at + DEAD_RECKONING) this.crossing.set(at);
    else this.crossing.cancel();
  }

  private projected(): GpsFix {
    const { at, x, y, vx, vy } = this.fix!;
    const elapsed = toSeconds(Math.min(this.context.now - at, DEAD_RECKONING));
    return { at, x: x + vx * elapsed, y: y + vy * elapsed, vx, vy };
  }
}
