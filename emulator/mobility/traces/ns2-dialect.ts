import { distance } from '../../../core/geometry.js';
import type { Lines } from './lines.js';
import type { NodeScript, Setdest } from './ns2-syntax.js';
import { HEIGHTS_IGNORED, type TraceOptions } from './trace.js';

/** The tools that write ns-2 movement files give the same line different meanings. */
export interface Dialect {
  readonly format: string;
  readonly zeroSpeed: 'stop' | 'jump';
  readonly setdest: 'destination' | 'position';
  speedOf(order: Setdest): number;
}

/** Metres within which two written positions are one place. */
const SAME_PLACE = 0.02;
/** The share of gaps between orders that must be equal for a file to look sampled. */
const REGULAR_SHARE = 0.9;

/** Follows the options, and guesses the rest with a warning wherever the guess changes the motion. */
export function settleDialect(scripts: readonly NodeScript[], options: TraceOptions, lines: Lines): Dialect {
  const byNode = scripts.map(({ orders }) => orders.filter((order): order is Setdest => !('axis' in order)));
  const all = byNode.flat();
  const hasHeight = settleFourNumbers(all, options, lines) === 'x-y-z-speed';
  const speedOf = ({ third, fourth }: Setdest): number => (hasHeight && fourth !== undefined ? fourth : third);
  const hasSpeeds = all.some((order) => speedOf(order) !== 0);

  let setdest = options.setdest ?? 'destination';
  if (!options.setdest && hasSpeeds && (lines.text.includes('SUMO-ID') || looksSampled(scripts, byNode))) {
    setdest = 'position';
    lines.warn(
      "this looks like SUMO's output, so each setdest is read as the position at that time; ns-2 would trail it",
      "Set mobility.setdest to position to confirm, or to destination for ns-2's rule.",
      0,
    );
  }

  const zeroSpeed = options.zeroSpeed ?? (hasSpeeds ? 'stop' : 'jump');
  if (!options.zeroSpeed && setdest === 'destination') {
    const reading = hasSpeeds ? 'a stop, as in ns-2; CORE would jump' : 'a jump, as in CORE; ns-2 would not move';
    const cause = `a setdest to a new place at speed 0 is read as ${reading}`;
    for (const script of scripts) {
      let { x, y } = script;
      for (const order of script.orders) {
        if ('axis' in order) {
          [x, y] = order.axis === 'x' ? [order.value, y] : [x, order.value];
          continue;
        }
        if (speedOf(order) === 0 && distance({ x: x ?? order.x, y: y ?? order.y }, order) > SAME_PLACE) {
          lines.warn(cause, 'Set mobility.zeroSpeed to jump or stop to decide.', order.line);
        }
        ({ x, y } = order);
      }
    }
  }
  const tool = setdest === 'position' ? ' from SUMO' : zeroSpeed === 'jump' && all.length > 0 ? ' from CORE' : '';
  return { format: `ns-2 movements${tool}`, zeroSpeed, setdest, speedOf };
}

function settleFourNumbers(all: readonly Setdest[], options: TraceOptions, lines: Lines): TraceOptions['fourNumbers'] {
  const long = all.filter(({ fourth }) => fourth !== undefined);
  if (long.length === 0) return undefined;
  // A status is a small whole number, and a speed seldom is.
  const canBeStatus = long.every(({ fourth }) => Number.isInteger(fourth) && fourth! >= 0 && fourth! <= 4);
  const canBeSpeed = long.some(({ third }) => third > 0) && long.every(({ third }) => third >= 0);
  const suggestion = "Set mobility.fourNumbers to x-y-z-speed (3-D) or x-y-speed-status (BonnMotion's disaster area).";
  if (!options.fourNumbers) {
    if (canBeStatus && canBeSpeed)
      lines.fail('a setdest of four numbers can be read two ways', suggestion, long[0]!.line);
    lines.warn('a setdest of four numbers is read as x, y, z and speed', suggestion, long[0]!.line);
  }
  const reading = options.fourNumbers ?? 'x-y-z-speed';
  const noted = long.find(({ third, fourth }) => (reading === 'x-y-z-speed' ? third : fourth) !== 0);
  const statusIgnored = 'the status after each speed is ignored, so no node is switched off';
  if (noted) lines.warn(reading === 'x-y-z-speed' ? HEIGHTS_IGNORED : statusIgnored, undefined, noted.line);
  return reading;
}

/** A sampler first sends each node to where it already is, and then writes at a fixed step. */
function looksSampled(scripts: readonly NodeScript[], byNode: readonly (readonly Setdest[])[]): boolean {
  const gaps = new Map<number, number>();
  let total = 0;
  let commonest = 0;
  for (const [index, orders] of byNode.entries()) {
    const first = orders[0];
    if (!first) continue;
    const { x = first.x, y = first.y } = scripts[index]!;
    if (scripts[index]!.x === undefined || distance({ x, y }, first) > SAME_PLACE) return false;
    for (let i = 1; i < orders.length; i++, total++) {
      const gapMs = Math.round(1000 * (orders[i]!.time - orders[i - 1]!.time));
      gaps.set(gapMs, (gaps.get(gapMs) ?? 0) + 1);
      if (gapMs <= 10_000) commonest = Math.max(commonest, gaps.get(gapMs)!);
    }
  }
  return commonest >= 3 && commonest >= REGULAR_SHARE * total;
}
