import { expect, it } from 'vitest';
import { seconds } from '../../../../core/time.js';
import { DirectionCache } from '../../../../daemon/routing/direction/direction-cache.js';
import { directionFrom, fromBearing, toBearing } from '../../../../daemon/routing/direction/vectors.js';

function cache() {
  const clock = { now: 0 };
  const directions = new DirectionCache(clock, seconds(30));
  const bearing = () => directions.get(1) && toBearing(directions.get(1)!.direction);
  /** An update from a neighbour at this angle and distance. Gives the direction after it. */
  const learn = (predecessor: number, degrees: number, { sequence = 2, hops = 3, origin = 9, metres = 100 } = {}) => {
    const radians = (degrees * Math.PI) / 180;
    const at = { x: metres * Math.cos(radians), y: metres * Math.sin(radians) };
    directions.learn(1, { origin, sequence, hops }, () => ({
      predecessor,
      at,
      direction: directionFrom({ x: 0, y: 0 }, at)!,
    }));
    return bearing();
  };
  return { clock, learn, bearing };
}

it.each([
  [170, -170, 180],
  [-170, 170, 180],
  [179, -161, 189],
  [10, -10, 360],
  [30, 90, 60],
])('combines %i° and %i° into %i°', (first, second, sum) => {
  const { learn } = cache();
  learn(1, first);
  expect(learn(2, second)).toBe(sum);
});

it('tells all four quadrants apart', () => {
  expect([45, 135, 225, 315].map((degrees) => cache().learn(1, degrees))).toEqual([45, 135, 225, 315]);
});

it('weighs predecessors alike, whatever their distance, order or repeats', () => {
  const { learn } = cache();
  learn(1, 30, { metres: 5 });
  learn(2, 90, { metres: 240 });
  learn(2, 90);
  expect(learn(3, 150)).toBe(90);
});

it('takes the first of two predecessors that cancel out', () => {
  const { learn } = cache();
  learn(1, 90);
  expect(learn(2, -90)).toBe(90);
});

it('resets on a newer number, fewer hops or another landmark', () => {
  const { learn } = cache();
  learn(1, 10);
  expect(learn(2, 100, { hops: 2 })).toBe(100);
  expect(learn(3, 200, { sequence: 4, hops: 8 })).toBe(200);
  expect(learn(4, 300, { origin: 8 })).toBe(300);
});

it('ignores an older number and a longer path', () => {
  const { learn } = cache();
  learn(1, 10);
  expect([learn(2, 100, { sequence: 0, hops: 1 }), learn(2, 100, { hops: 4 })]).toEqual([10, 10]);
});

it('lets a direction expire', () => {
  const { learn, clock, bearing } = cache();
  learn(1, 10);
  clock.now = seconds(29.9);
  expect(bearing()).toBe(10);
  clock.now = seconds(30);
  expect(bearing()).toBeUndefined();
});

it('carries every bearing over the wire unchanged, and no other number', () => {
  for (let bearing = 1; bearing <= 360; bearing++) expect(toBearing(fromBearing(bearing)!)).toBe(bearing);
  expect([fromBearing(0), fromBearing(361)]).toEqual([undefined, undefined]);
});
