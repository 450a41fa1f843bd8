import { describe, expect, it } from 'vitest';
import { distance } from '../../../core/geometry.js';
import { seconds } from '../../../core/time.js';
import type { Leg, Track } from '../../../emulator/mobility/track.js';
import { buildScenario } from '../../../lab/scenario/load.js';
import { positionOf } from './support.js';

const MODELS = ['random-waypoint', 'manhattan', 'group', 'gauss-markov'];
const build = (mobility: object, rest: object = {}) =>
  buildScenario({ nodes: 12, area: [1000, 800], mobility, ...rest });
const speedOf = ({ vx, vy }: Leg) => Math.hypot(vx, vy);
const mean = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

function legsOf(track: Track, count: number) {
  const legs = [track.legAt(0)];
  while (legs.length < count) legs.push(track.legAt(legs.at(-1)!.end));
  return legs;
}

describe.each(MODELS)('%s', (model) => {
  it('moves without jumps and stays in the area', async () => {
    const scenario = await build({ model });
    for (const [id, track] of scenario.tracks) {
      const legs = legsOf(track, 200);
      expect(legs.filter(({ x, y }) => x < 0 || x > 1000 || y < 0 || y > 800)).toEqual([]);
      const gaps = legs.slice(1).map((leg) => distance(leg, positionOf(scenario, id, (leg.start - 1) / 1e6)));
      expect(Math.max(...gaps)).toBeLessThan(0.001);
    }
  });

  it('answers the same whatever was asked before, and whatever the protocol', async () => {
    const [first, second] = [await build({ model }), await build({ model }, { protocol: 'static' })];
    positionOf(first, 3, 20_000);
    expect(positionOf(first, 3, 17)).toEqual(positionOf(second, 3, 17));
    expect(positionOf(await build({ model }, { seed: 2 }), 3, 17)).not.toEqual(positionOf(first, 3, 17));
  });

  it('skips the warm-up, and replays the same path faster under timeScale', async () => {
    const [plain, hurried] = [await build({ model }), await build({ model, warmup: 3600, timeScale: 4 })];
    for (const time of [0, 7, 90]) {
      expect(distance(positionOf(hurried, 5, time), positionOf(plain, 5, 3600 + 4 * time))).toBeLessThan(0.001);
    }
  });

  it('starts a placed node at its place, and keeps a pinned one there', async () => {
    const nodes = [{ at: [130, 270] }, { at: [5, 5], pinned: true }, { count: 3 }];
    const scenario = await build({ model, warmup: 100 }, { nodes });
    expect(distance(positionOf(scenario, 0, 0), { x: 130, y: 270 })).toBeLessThan(1e-6);
    expect(distance(positionOf(scenario, 0, 30), { x: 130, y: 270 })).toBeGreaterThan(1);
    expect(positionOf(scenario, 1, 500)).toEqual({ x: 5, y: 5 });
  });

  it('stands still at speed 0', async () => {
    const scenario = await build({ model, speed: 0 });
    expect(positionOf(scenario, 2, 1000)).toEqual(positionOf(scenario, 2, 0));
  });
});

it('random waypoint keeps to its speeds and pauses', async () => {
  const legs = legsOf((await build({ model: 'random-waypoint', speed: [5, 10], pause: 7 })).tracks.get(0)!, 100);
  for (const [index, leg] of legs.entries()) {
    if (index % 2 === 1) expect([speedOf(leg), leg.end - leg.start]).toEqual([0, seconds(7)]);
    else expect(Math.abs(speedOf(leg) - 7.5)).toBeLessThan(2.501);
  }
});

it('Manhattan keeps to the streets, and turns and pauses as often as asked', async () => {
  const mobility = { model: 'manhattan', blocks: [10, 8], turnProbability: 0.25, pauseProbability: 0.4 };
  const legs = legsOf((await build(mobility)).tracks.get(0)!, 8000).slice(1);
  const drives = legs.filter((leg) => speedOf(leg) > 0);
  expect(drives.filter(({ x, y, vx, vy }) => x % 100 !== 0 || y % 100 !== 0 || vx * vy !== 0)).toEqual([]);
  expect((legs.length - drives.length) / drives.length).toBeCloseTo(0.4, 1);
  const turned = drives.flatMap(({ x, y, vx }, index) =>
    index > 0 && x % 1000 > 0 && y % 800 > 0 ? Number((vx === 0) !== (drives[index - 1]!.vx === 0)) : [],
  );
  expect(mean(turned)).toBeCloseTo(0.25, 1);
});

it('Gauss-Markov has the mean, deviation and memory that were asked for', async () => {
  const scenario = await build({ model: 'gauss-markov', speed: 10, alpha: 0.6 }, { area: [1e6, 1e6] });
  const errors = legsOf(scenario.tracks.get(0)!, 10_000).map((leg) => speedOf(leg) - 10);
  const variance = mean(errors.map((error) => error ** 2));
  expect(Math.abs(mean(errors))).toBeLessThan(0.15);
  expect(Math.sqrt(variance)).toBeCloseTo(2, 0.7);
  expect(mean(errors.slice(1).map((error, index) => error * errors[index]!)) / variance).toBeCloseTo(0.6, 1);
});

it('a group stays together while it crosses the area', async () => {
  const scenario = await build({ model: 'group', groups: 3, radius: 50, speed: 10 });
  expect(scenario.network.ids.map(scenario.network.groupOf)).toEqual([0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2]);
  const times = Array.from({ length: 100 }, (_, index) => 10 * index);
  const widest = (a: number, b: number) =>
    Math.max(...times.map((time) => distance(positionOf(scenario, a, time), positionOf(scenario, b, time))));
  expect(widest(0, 3)).toBeLessThanOrEqual(100);
  expect(widest(3, 4)).toBeGreaterThan(400);
});

it('groups that nodes name are kept, and the other nodes get new ones', async () => {
  const { network } = await build({ model: 'group', groups: 2 }, { nodes: [{ count: 2, group: 4 }, { count: 2 }] });
  expect(network.ids.map(network.groupOf)).toEqual([4, 4, 5, 6]);
});

it('lays out a line and a grid', async () => {
  expect(positionOf(await build({ layout: 'line', spacing: 50 }), 7, 9)).toEqual({ x: 350, y: 0 });
  expect(positionOf(await build({ layout: 'grid', columns: 5 }), 7, 9)).toEqual({ x: 400, y: 200 });
});

it('refuses motion that would take for ever to draw', async () => {
  await expect(build({ model: 'random-waypoint', speed: 9000 }, { area: [1, 1] })).rejects.toThrow('change course');
  await expect(build({ model: 'gauss-markov', interval: 0.01, warmup: 1e5 })).rejects.toThrow('legs of motion');
});
