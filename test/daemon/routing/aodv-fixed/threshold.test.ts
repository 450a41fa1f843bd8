import { describe, expect, it } from 'vitest';
import { PathLoss } from '../../../../core/path-loss.js';
import fixed from '../../../../daemon/routing/aodv-fixed/index.js';
import { DEFAULT_RADIO } from '../../../../emulator/channel/radio.js';
import { Script } from '../../../support/script.js';

const acceptsAt = (metres: number, parameters = {}) =>
  new Script(fixed, [0, 1], parameters).link(0, 1, metres).send(0, 1).run(0.1).delivered.length === 1;

describe('the fixed threshold', () => {
  it('drops a weak request, and accepts a later strong copy of it', () => {
    const script = new Script(fixed, [0, 1, 2], { ttlStart: 3 }).link(0, 2, 240).link(0, 1, 120).link(1, 2, 120);
    script.send(0, 2).run(0.1);
    expect(script.transcript()).toEqual(['0>* RREQ', '1>* RREQ', '2>1 RREP', '1>0 RREP', '0>1 DATA', '1>2 DATA']);
    expect(script.counted('weakRequests')).toBe(1);
    expect(script.nextHop(2, 0)).toBe(1);
  });

  it('makes no route from a weak request, and shows its link for a while', () => {
    const script = new Script(fixed, [1]).link(0, 1, 240);
    script.inject(0, -1, { rreq: { id: 1, originator: 0, originatorSequence: 1, destination: 9, ttl: 5 } }).take();
    expect(script.run(1).transcript()).toEqual([]);
    expect(script.inspect(1)).toMatchObject({ routes: [], shapes: [{ layer: 'weak links', nodes: [0, 1] }] });
    expect(script.run(5).inspect(1).shapes).toEqual([]);
  });

  it("defaults to the paper's share of the range", () => {
    expect([176, 178].map((metres) => acceptsAt(metres))).toEqual([true, false]);
  });

  it('takes a threshold in dBm over the share', () => {
    const thresholdDbm = new PathLoss(DEFAULT_RADIO).dbmAt(220);
    expect([219, 221].map((metres) => acceptsAt(metres, { thresholdDbm }))).toEqual([true, false]);
  });

  it('keeps using a link that weakens after the route is made', () => {
    const script = new Script(fixed, [0, 1]).link(0, 1).send(0, 1).run(1);
    expect(script.link(0, 1, 245).send(0, 1).run(1).delivered).toHaveLength(2);
  });
});
