import { describe, expect, it } from 'vitest';
import { defaultSide, Grid } from '../../../daemon/vnlayer/regions.js';
import { buildScenario } from '../../../lab/scenario/load.js';
import diary from './diary.js';
import { Field, within } from './field.js';

const build = async (parameters: object, radio = {}) =>
  buildScenario({ duration: 1, area: [700, 700], nodes: 3, radio, protocol: { name: 'vnaodv', ...parameters } });

describe('regions', () => {
  it("are the paper's 64 of 87.5 m for its area and range", () => {
    expect(new Grid([700, 700], defaultSide([700, 700], 250))).toMatchObject({ side: 87.5, count: 64 });
  });

  it('take in points on and beyond the edge of the area', () => {
    const grid = new Grid([700, 700], 87.5);
    const names = [700, 9000, -5, 87.5].map((x) => grid.name(grid.at({ x, y: 100 })));
    expect(names).toEqual(['7.1', '7.1', '0.1', '1.1']);
  });

  it('are refused if the range cannot cover their neighbours, with the cause and the remedy', async () => {
    await expect(build({ regionSize: 100 })).rejects.toThrow(/100 m are too large for a radio range of 250 m.*283 m/);
    await expect(build({ regionSize: 100 })).rejects.toThrow(/at most 88.3, or radio.range to at least 283/);
    await expect(build({ regionSize: 100 }, { range: 283 })).resolves.toBeDefined();
  });

  it('count the margin against the range', async () => {
    await expect(build({ regionSize: 87.5, regionMargin: 5 })).rejects.toThrow(/too large/);
    await expect(build({ regionMargin: 100 })).rejects.toThrow(/covers no region/);
  });

  it('refuse a pure client that is no node', async () => {
    await expect(build({ pureClients: [{ node: 9 }] })).rejects.toThrow(/no node 9/);
  });

  it('are left at the moment of crossing, between two fixes', () => {
    const field = new Field(diary).add(0, within(0)).move(0, [70, 40], { vx: 20 });
    expect(field.run(0.49).layer(0).region).toBe(0);
    expect(field.run(0.02).layer(0).region).toBe(1);
  });

  it('keep a node whose noisy fixes stay within the margin', () => {
    const field = new Field(diary, { regionMargin: 5 }).add(0, [79, 40]);
    expect(field.move(0, [84, 40]).layer(0).region).toBe(0);
    expect(field.move(0, [86, 40]).layer(0).region).toBe(1);
  });

  it('are unknown before the first fix, so packets are dropped with that reason', () => {
    const field = new Field(diary);
    field.start(0);
    expect(field.send(0, 1).drops).toEqual(['no-position']);
  });
});
