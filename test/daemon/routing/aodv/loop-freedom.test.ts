import { describe, expect, test } from 'vitest';
import { weatherStorm } from './storm.js';

describe('seeded runs with motion, loss and restarts', () => {
  const cases = [
    ...[1, 2, 3, 4, 5, 6, 7, 8].map((seed) => [seed, {}] as const),
    ...[9, 10, 11].map((seed) => [seed, { linkDetection: 'hello' }] as const),
    ...[12, 13, 14].map((seed) => [seed, { linkDetection: 'passive' }] as const),
    ...[15, 16].map((seed) => [seed, { localRepair: false, gratuitousReplies: true }] as const),
    ...[17, 18].map((seed) => [seed, { rediscoverAfterRepair: true, destinationOnly: true }] as const),
  ];

  test.each(cases)('seed %i with %j has no loop, and delivers once motion stops', async (seed, parameters) => {
    const summary = await weatherStorm({ name: 'aodv', ...parameters }, seed);
    expect(summary.loops).toBe(0);
    expect(summary.sent).toBeGreaterThan(100);
    expect(summary.deliveryRatio).toBeGreaterThanOrEqual(0.98);
  });

  test('the same runs do find loops when nodes forget their numbers at once', async () => {
    let loops = 0;
    for (const seed of [1, 2, 3, 4]) loops += (await weatherStorm({ name: 'aodv', deletePeriod: 0 }, seed)).loops!;
    expect(loops).toBeGreaterThan(0);
  });
});
