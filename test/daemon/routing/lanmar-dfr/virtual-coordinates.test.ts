import { describe, expect, it } from 'vitest';
import { distance, type Point } from '../../../../core/geometry.js';
import { LocalMap } from '../../../../daemon/routing/lanmar-dfr/local-map.js';
import { trilaterate, type Layout, type Ranges } from '../../../../daemon/routing/lanmar-dfr/trilaterate.js';

const RANGE = 250;

/** An uneven grid, two hops wide on each side of point 0. */
const GRID: Point[] = Array.from({ length: 49 }, (_, index) => {
  const cell = (index + 24) % 49;
  return { x: 110 * (cell % 7) + 30 * Math.sin(3 * cell), y: 110 * Math.floor(cell / 7) + 30 * Math.cos(5 * cell) };
});

function rangesOf(points: Point[], error: (n: number) => number = () => 0): Ranges {
  const ranges: Ranges = { a: [], b: [], metres: [] };
  for (const [a, p] of points.entries()) {
    for (const [b, q] of points.slice(0, a).entries()) {
      if (distance(p, q) > RANGE) continue;
      ranges.a.push(a);
      ranges.b.push(b);
      ranges.metres.push(distance(p, q) * (1 + error(ranges.a.length)));
    }
  }
  return ranges;
}

const layoutOf = (points: Point[]) => ({
  x: Float64Array.from(points, ({ x }) => x),
  y: Float64Array.from(points, ({ y }) => y),
});
const mapOf = (layout: Layout) => new LocalMap([...layout.x.keys()], layout);

/** The farthest that a point lies from its true place, once the map has been turned to fit. */
function worstError(drawn: Layout, truth: Point[]) {
  const map = mapOf(drawn);
  map.alignWith(mapOf(layoutOf(truth)));
  return Math.max(...truth.map((point, id) => distance(point, map.get(id)!)));
}

describe('trilateration', () => {
  it('recovers a layout from the ranges between neighbours alone', () => {
    expect(worstError(trilaterate(GRID.length, rangesOf(GRID)), GRID)).toBeLessThan(0.05 * RANGE);
  });

  it('keeps the layout when ranges are out by up to a fifth', () => {
    const ranges = rangesOf(GRID, (n) => 0.2 * Math.sin(n * n));
    expect(worstError(trilaterate(GRID.length, ranges), GRID)).toBeLessThan(0.25 * RANGE);
  });

  it('copes with points in a line, on one spot, or alone', () => {
    const line = [0, 200, 400, -200].map((x) => ({ x, y: 0 }));
    const spot = [0, 0, 0].map((x) => ({ x, y: 0 }));
    for (const points of [line, spot, [{ x: 0, y: 0 }]]) {
      expect(worstError(trilaterate(points.length, rangesOf(points)), points)).toBeLessThan(1);
    }
  });

  it('leaves out points that no range joins to the first', () => {
    const drawn = trilaterate(4, { a: [0, 2], b: [1, 3], metres: [100, 100] });
    expect([0, 1, 2, 3].map((id) => Boolean(mapOf(drawn).get(id)))).toEqual([true, true, false, false]);
  });
});

describe('a new map', () => {
  it.each([1, -1])('is laid back on the last, however it was turned (mirror %i)', (mirror) => {
    for (const angle of [0, 1, Math.PI, 5]) {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      const turned = GRID.map(({ x, y }) => ({ x: 70 + x * cos - y * sin, y: mirror * (x * sin + y * cos) }));
      expect(worstError(layoutOf(turned), GRID)).toBeLessThan(1e-6);
    }
  });

  it('stays as it is when it shares no node with the last', () => {
    const map = mapOf(layoutOf(GRID));
    map.alignWith(new LocalMap([99], layoutOf([{ x: 1, y: 1 }])));
    expect(GRID.map((_, id) => map.get(id))).toEqual(GRID);
  });
});
