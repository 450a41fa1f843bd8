import { NEVER, toSeconds } from '../../core/time.js';
import type { Detach, Run } from '../clocks/run.js';

const TERMINAL_PERIOD_MS = 500;
const LOG_PERIOD_MS = 10_000;
const CLEAR_LINE = '\r\x1b[K';

/** Reports on stderr how far a run has come: one line kept up to date in a terminal, a line now and then in a log. */
export function showProgress(run: Run): Detach {
  const { isTTY } = process.stderr;
  let last = { now: 0, wallMs: performance.now() };
  const timer = setInterval(
    () => {
      const present = { now: run.world.now, wallMs: performance.now() };
      const line = describe(run, (present.now - last.now) / (present.wallMs - last.wallMs) / 1000);
      last = present;
      // The cursor goes back to the start, so that any other message overwrites the line.
      process.stderr.write(isTTY ? `${CLEAR_LINE}${line.slice(0, process.stderr.columns - 1)}\r` : `${line}\n`);
    },
    isTTY ? TERMINAL_PERIOD_MS : LOG_PERIOD_MS,
  ).unref();
  return () => {
    clearInterval(timer);
    if (isTTY) process.stderr.write(CLEAR_LINE);
  };
}

function describe(run: Run, speed: number): string {
  const { duration } = run.scenario;
  const { now } = run.world;
  const { sent, delivered } = run.metrics.summary(run.clock);
  const time = `${toSeconds(now).toFixed(0)}${duration === NEVER ? '' : ` of ${toSeconds(duration)}`} s`;
  const parts = [time, `${delivered} of ${sent} packets delivered`];
  if (run.paused) parts.push('paused');
  else if (duration !== NEVER && speed > 0) parts.push(`${Math.ceil(toSeconds(duration - now) / speed)} s left`);
  return parts.join(', ');
}
