import { expect, test } from 'vitest';
import { PathLoss, PROPAGATION_MODELS } from '../../core/path-loss.js';
import { DEFAULT_RADIO } from '../../emulator/channel/radio.js';

test('10 dBm at 2.4 GHz falls to -81 dBm at 353 m in free space', () => {
  const radio = { ...DEFAULT_RADIO, propagation: 'free-space', txPowerDbm: 10, frequencyHz: 2.4e9 } as const;
  expect(new PathLoss(radio).distanceFor(-81)).toBeCloseTo(353, 0);
});

test("the default radio's threshold is ns-2's, 3.652e-10 W", () => {
  expect(new PathLoss(DEFAULT_RADIO).thresholdDbm).toBeCloseTo(10 * Math.log10(3.652e-7), 1);
});

test.each(PROPAGATION_MODELS)('%s turns signal strength back into distance', (propagation) => {
  const loss = new PathLoss({ ...DEFAULT_RADIO, propagation });
  for (const metres of [2, 50, 86, 250, 5000]) expect(loss.distanceFor(loss.dbmAt(metres))).toBeCloseTo(metres, 6);
});
