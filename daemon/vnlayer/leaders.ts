import type { Address } from '../../core/address.js';
import type { Micros } from '../../core/time.js';
import type { Grid, Region } from './regions.js';

/** Who was last heard speaking for each region. It holds at most one entry for each region of the grid. */
export class Leaders {
  private readonly entries = new Map<Region, { leader: Address; heardAt: Micros }>();

  constructor(private readonly timeout: Micros) {}

  heard(region: Region, leader: Address, now: Micros): void {
    const entry = this.entries.get(region);
    if (entry) {
      entry.leader = leader;
      entry.heardAt = now;
    } else {
      this.entries.set(region, { leader, heardAt: now });
    }
  }

  forget(region: Region, leader: Address): void {
    if (this.entries.get(region)?.leader === leader) this.entries.delete(region);
  }

  of(region: Region, now: Micros): Address | undefined {
    const entry = this.entries.get(region);
    return entry && now - entry.heardAt < this.timeout ? entry.leader : undefined;
  }

  /** The region nearest to `home` that has a leader, or `home` if none has. */
  nearest(home: Region, grid: Grid, now: Micros): Region {
    if (this.of(home, now) !== undefined) return home;
    const led = [...this.entries.keys()].filter((region) => this.of(region, now) !== undefined);
    return led.sort((a, b) => grid.steps(home, a) - grid.steps(home, b))[0] ?? home;
  }
}
