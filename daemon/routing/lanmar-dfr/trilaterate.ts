/** Measured distances: the nth is between the points numbered `a[n]` and `b[n]`. */
export interface Ranges {
  readonly a: number[];
  readonly b: number[];
  readonly metres: number[];
}

/** The coordinates of numbered points. */
export interface Layout {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

const REFINEMENTS = 10;

/**
 * Places points so that their distances fit the ranges, up to a rotation and a reflection. A point that no chain
 * of ranges joins to point 0 gets NaN.
 */
export function trilaterate(count: number, ranges: Ranges): Layout {
  const fromFirst = pathLengths(count, ranges, 0);
  const joined: number[] = [];
  for (let point = 0; point < count; point++) if (fromFirst[point]! < Infinity) joined.push(point);
  const x = axis(count, ranges, joined, fromFirst, new Float64Array(count));
  const y = axis(count, ranges, joined, fromFirst, x);
  for (let round = 0; round < REFINEMENTS; round++) refine(ranges, x, y, 1 / (1 + round));
  for (let point = 0; point < count; point++) if (fromFirst[point] === Infinity) x[point] = y[point] = NaN;
  return { x, y };
}

/** The shortest chain of ranges to every point, which stands in for the distances that nobody measured. */
function pathLengths(count: number, { a, b, metres }: Ranges, source: number): Float64Array {
  const lengths = new Float64Array(count).fill(Infinity);
  lengths[source] = 0;
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (let n = 0; n < metres.length; n++) {
      const viaA = lengths[a[n]!]! + metres[n]!;
      const viaB = lengths[b[n]!]! + metres[n]!;
      if (viaA < lengths[b[n]!]!) lengths[b[n]!] = viaA;
      else if (viaB < lengths[a[n]!]!) lengths[a[n]!] = viaB;
      else continue;
      hasChanged = true;
    }
  }
  return lengths;
}

/** Coordinates along the line between two far-apart anchors, by the cosine rule, square to an earlier axis. */
function axis(
  count: number,
  ranges: Ranges,
  points: readonly number[],
  fromFirst: Float64Array,
  earlier: Float64Array,
): Float64Array {
  const squaresFrom = (anchor: number): Float64Array => {
    const squares = anchor === 0 ? fromFirst.slice() : pathLengths(count, ranges, anchor);
    for (const point of points) {
      squares[point] = Math.max(0, squares[point]! ** 2 - (earlier[point]! - earlier[anchor]!) ** 2);
    }
    return squares;
  };
  const farthest = (squares: Float64Array): number => points.reduce((p, q) => (squares[q]! > squares[p]! ? q : p));
  const fromStart = squaresFrom(farthest(squaresFrom(0)));
  const end = farthest(fromStart);
  const fromEnd = squaresFrom(end);
  const span = Math.sqrt(fromStart[end]!);
  const along = new Float64Array(count);
  if (span < 1e-3) return along;
  for (const point of points) along[point] = (fromStart[point]! - fromEnd[point]!) / (2 * span);
  return along;
}

/** Moves the ends of each range towards their measured distance, by a share of the error. */
function refine({ a, b, metres }: Ranges, x: Float64Array, y: Float64Array, share: number): void {
  for (let n = 0; n < metres.length; n++) {
    const p = a[n]!;
    const q = b[n]!;
    const dx = x[q]! - x[p]!;
    const dy = y[q]! - y[p]!;
    const length = Math.sqrt(dx * dx + dy * dy);
    if (length < 1e-6) continue;
    const pull = (share * (length - metres[n]!)) / (2 * length);
    x[p]! += pull * dx;
    y[p]! += pull * dy;
    x[q]! -= pull * dx;
    y[q]! -= pull * dy;
  }
}
