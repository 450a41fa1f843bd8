import jstat from 'jstat';

/** A mean with its 95% confidence interval. One value gives no interval. */
export interface Estimate {
  readonly n: number;
  readonly mean: number;
  readonly low: number | null;
  readonly high: number | null;
}

/** One seed's value, and the value that it is compared against. */
export type Pair = readonly [value: number, reference: number];

export function meanOf(values: readonly number[]): number {
  // Summing offsets keeps the mean of equal values exact.
  const first = values[0] ?? NaN;
  return first + values.reduce((sum, value) => sum + (value - first), 0) / values.length;
}

/** Student's t interval. */
export function estimate(values: readonly number[]): Estimate | null {
  const n = values.length;
  if (n === 0) return null;
  const mean = meanOf(values);
  if (n === 1) return { n, mean, low: null, high: null };
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (n - 1);
  const halfWidth = jstat.studentt.inv(0.975, n - 1) * Math.sqrt(variance / n);
  return { n, mean, low: mean - halfWidth, high: mean + halfWidth };
}

export function difference(pairs: readonly Pair[]): Estimate | null {
  return estimate(pairs.map(([value, reference]) => value - reference));
}

/**
 * The difference of the means as a fraction of the reference's mean, with the delta method's interval. A mean of
 * ratios would be ruled by the seeds whose reference is near zero.
 */
export function relativeDifference(pairs: readonly Pair[]): Estimate | null {
  const scale = meanOf(pairs.map(([, reference]) => reference));
  if (!(scale > 0)) return null;
  const ratio = meanOf(pairs.map(([value]) => value)) / scale;
  return estimate(pairs.map(([value, reference]) => ratio - 1 + (value - ratio * reference) / scale));
}
