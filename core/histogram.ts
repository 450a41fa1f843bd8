/** Buckets are this much wider than the one before, which bounds the error of a percentile. */
const GROWTH = 1.005;

/** Percentiles of non-negative values, in memory that does not grow with their number. */
export class Histogram {
  count = 0;
  max = 0;
  private sum = 0;
  private readonly buckets = new Map<number, { count: number; sum: number }>();

  add(value: number): void {
    const index = Math.floor(Math.log1p(value) / Math.log(GROWTH));
    let bucket = this.buckets.get(index);
    if (!bucket) this.buckets.set(index, (bucket = { count: 0, sum: 0 }));
    bucket.count++;
    bucket.sum += value;
    this.count++;
    this.sum += value;
    this.max = Math.max(this.max, value);
  }

  get mean(): number | null {
    return this.count > 0 ? this.sum / this.count : null;
  }

  /** The value that this share of all values do not exceed, or null if there are none. */
  percentile(share: number): number | null {
    let remaining = Math.ceil(share * this.count);
    for (const [, bucket] of [...this.buckets].sort(([a], [b]) => a - b)) {
      if ((remaining -= bucket.count) <= 0) return bucket.sum / bucket.count;
    }
    return null;
  }
}
