import { expect, it } from 'vitest';
import { BROADCAST } from '../../../core/address.js';
import { SECOND } from '../../../core/time.js';
import { Fading } from '../../../emulator/channel/fading.js';
import { DEFAULT_RADIO, type RadioConfig } from '../../../emulator/channel/radio.js';
import { rig } from './rig.js';

const fadingOf = (radio: Partial<RadioConfig>) => new Fading({ ...DEFAULT_RADIO, ...radio }, 1);

it.each([0.01, 0.3, 1, 4])('gives Rayleigh fading an exponential power: gain below %d', (gain) => {
  expect(fadingOf({ fading: 'rayleigh' }).chanceBelow(gain)).toBeCloseTo(1 - Math.exp(-gain), 3);
});

it.each([1, 6, 100])('gives Rician fading with K = %d a mean of 1 and the right variance', (ricianK) => {
  const fading = fadingOf({ fading: 'rician', ricianK });
  const gains = Array.from({ length: 50_000 }, () => fading.gain(0, 1, 0));
  const mean = (of: (gain: number) => number) => gains.reduce((sum, gain) => sum + of(gain), 0) / gains.length;
  expect(mean((gain) => gain)).toBeCloseTo(1, 1);
  expect(mean((gain) => (gain - 1) ** 2) / ((2 * ricianK + 1) / (ricianK + 1) ** 2)).toBeCloseTo(1, 1);
});

it('makes shadowing normal in decibels', () => {
  const fading = fadingOf({ shadowingDb: 5 });
  expect(fading.chanceBelow(10 ** -0.5)).toBeCloseTo(0.1587, 3);
  expect(fading.chanceBelow(10)).toBeCloseTo(0.9772, 3);
});

it('keeps a shadow for one second, the same both ways', () => {
  const fading = fadingOf({ shadowingDb: 5 });
  const times = Array.from({ length: 1001 }, (_, i) => (i * SECOND) / 100);
  const gains = times.map((time) => fading.gain(3, 8, time));
  expect(new Set(gains).size).toBe(11);
  expect(times.map((time) => fading.gain(8, 3, time))).toEqual(gains);
});

it.each<Partial<RadioConfig>>([
  { shadowingDb: 6 },
  { fading: 'rayleigh' },
  { shadowingDb: 4, fading: 'rician', carrierSenseRange: 250 },
])('loses more with distance, as often as explain says, and reaches beyond the range: %j', (radio) => {
  const net = rig([0, 150, 200, 250, 300, 350], radio);
  for (let i = 0; i < 3000; i++) net.send(i * SECOND, 0, BROADCAST);
  net.settle();
  const losses = [1, 2, 3, 4, 5].map((id) => {
    const loss = 1 - net.received.filter(({ by }) => by === id).length / 3000;
    expect(Math.abs(loss - net.channel.explain(0, id).lossProbability)).toBeLessThan(0.03);
    return loss;
  });
  expect(losses).toEqual(losses.toSorted());
  expect(losses[0]).toBeGreaterThan(0);
  expect(losses[4]).toBeLessThan(1);
});
