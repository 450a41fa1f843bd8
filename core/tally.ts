/** Names come from the network, so their number has a bound. */
const MAX_NAMES = 256;

/** Counts by name. */
export class Tally {
  private readonly counts = new Map<string, number>();

  add(name: string, amount = 1): void {
    const count = this.counts.get(name);
    if (count !== undefined || this.counts.size < MAX_NAMES || name === 'other')
      this.counts.set(name, (count ?? 0) + amount);
    else this.add('other', amount);
  }

  get total(): number {
    return [...this.counts.values()].reduce((sum, count) => sum + count, 0);
  }

  /** The counts that are not zero, in order of name. */
  toObject(): Record<string, number> {
    return Object.fromEntries([...this.counts].filter(([, count]) => count !== 0).sort(([a], [b]) => (a < b ? -1 : 1)));
  }
}
