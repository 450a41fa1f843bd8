import type { Estimate } from './statistics.js';

export const NO_VALUE = '–';

/** Enough decimals for two digits of the interval's half-width, and never more than five digits of the mean. */
function decimalsFor({ mean, high }: Estimate): number {
  const magnitude = (value: number): number => Math.floor(Math.log10(Math.abs(value)));
  const halfWidth = high === null ? 0 : high - mean;
  if (halfWidth === 0) return Number.isInteger(mean) ? 0 : Math.min(6, Math.max(0, 3 - magnitude(mean)));
  return Math.max(0, Math.min(6, 1 - magnitude(halfWidth), 4 - magnitude(mean)));
}

function fixed(value: number, decimals: number, signed: boolean): string {
  const sign = value < 0 ? '−' : signed && value > 0 ? '+' : '';
  return sign + Math.abs(value).toFixed(decimals);
}

export function formatEstimate(estimate: Estimate | null, { signed = false, suffix = '' } = {}): string {
  if (!estimate) return NO_VALUE;
  const decimals = decimalsFor(estimate);
  const mean = fixed(estimate.mean, decimals, signed) + suffix;
  return estimate.high === null ? mean : `${mean} ± ${(estimate.high - estimate.mean).toFixed(decimals)}${suffix}`;
}

export function formatPercent(fraction: Estimate | null): string {
  if (!fraction) return NO_VALUE;
  const { n, mean, low, high } = fraction;
  const percent = { n, mean: mean * 100, low: low && low * 100, high: high && high * 100 };
  return formatEstimate(percent, { signed: true, suffix: '%' });
}

/** A number to the precision that an estimate of its kind deserves. */
export function formatLike(value: number, estimate: Estimate): string {
  return fixed(
    value,
    decimalsFor({ ...estimate, mean: value, high: value + ((estimate.high ?? estimate.mean) - estimate.mean) }),
    false,
  );
}

export function excludesZero(estimate: Estimate | null): boolean {
  return estimate?.low != null && estimate.high !== null && (estimate.low > 0 || estimate.high < 0);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Text on one line, with nothing that a terminal would act on. */
export function plainLine(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/\p{Cc}/gu, '�');
}
