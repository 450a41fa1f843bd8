import type { Histogram } from '../../core/histogram.js';
import { toMillis } from '../../core/time.js';
import type { Fidelity } from './summary.js';

/** AODV's timers allow 40 ms for a hop, so a longer lag begins to cause retries that the radio would not. */
const MAX_P99_MS = 40;
/** One stall of this length outlasts a route discovery, however rare it is. */
const MAX_LAG_MS = 1000;
/** Lost datagrams are sent again, but so many of them mean that the host is flooded. */
const MAX_DROP_SHARE = 0.01;

export interface Evidence {
  /** In the scenario's microseconds. */
  readonly lags: Histogram;
  readonly speed: number;
  readonly datagrams: number;
  readonly lost: number;
  readonly refused: Readonly<Record<string, number>>;
}

/** Whether the host kept up well enough for a real-clock run to be believed. */
export function judgeFidelity({ lags, speed, datagrams, lost, refused }: Evidence): Fidelity {
  const inMillis = (lag: number | null): number => toMillis(Math.round(lag ?? 0));
  const lagMs = { p50: inMillis(lags.percentile(0.5)), p99: inMillis(lags.percentile(0.99)), max: inMillis(lags.max) };
  const faults = [
    lagMs.p99 > MAX_P99_MS && `one event in 100 was ${lagMs.p99.toFixed(0)} ms late (the limit is ${MAX_P99_MS})`,
    lagMs.max > MAX_LAG_MS && `it stalled for ${lagMs.max.toFixed(0)} ms`,
    lost > MAX_DROP_SHARE * datagrams && `it lost ${lost} of ${datagrams} datagrams`,
  ].filter(Boolean);
  const advice =
    `this run is not valid, because the host could not keep up: ${faults.join(', and ')}.\n` +
    `  Use --clock lockstep, whose result does not depend on the host, or --speed ${speed / 2}, or fewer nodes.`;
  return {
    valid: faults.length === 0,
    lagMs,
    hostDrops: lost,
    ...(Object.keys(refused).length > 0 && { refused }),
    ...(faults.length > 0 && { advice }),
  };
}
