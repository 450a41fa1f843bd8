/** An integer count of microseconds: an instant of the scenario, or a span. */
export type Micros = number;

export const SECOND: Micros = 1_000_000;
export const MILLISECOND: Micros = 1_000;
/** Later than every instant. */
export const NEVER: Micros = Infinity;

export function seconds(count: number): Micros {
  return Math.round(count * SECOND);
}

export function millis(count: number): Micros {
  return Math.round(count * MILLISECOND);
}

export function toSeconds(time: Micros): number {
  return time / SECOND;
}

export function toMillis(time: Micros): number {
  return time / MILLISECOND;
}
