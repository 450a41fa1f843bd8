import { describe, expect, it } from 'vitest';
import eaodv from '../../../../daemon/routing/eaodv/index.js';
import { Script } from '../../../support/script.js';

/** Node 2 leaves node 1 at 10 m/s, and passes the range at `breakAt`, until the test takes over the link. */
class Drift extends Script {
  breakAt: number | undefined;

  override run(span: number) {
    for (let step = 0; step < Math.round(span * 1000); step++) {
      if (this.breakAt !== undefined && this.now >= this.breakAt) this.hold();
      if (this.breakAt !== undefined) this.link(1, 2, 250 - 10 * (this.breakAt - this.now));
      super.run(0.001);
    }
    return this;
  }

  /** Stops node 2 at this distance, or out of range. */
  hold(metres?: number) {
    this.breakAt = undefined;
    return metres === undefined ? this.cut(1, 2) : this.link(1, 2, metres);
  }
}

/** A route 0-1-2-3 that has carried 8 packets in 2 s, and a node 4 beside both 1 and 2. */
function drifting({ breakAt = 2.3, source = 0, ...parameters }: Record<string, any> = {}) {
  const script = new Drift(eaodv, [0, 1, 2, 3, 4], { trigger: 'timer', ttlStart: 5, ...parameters }).chain(0, 1, 2, 3);
  script.breakAt = breakAt;
  for (let step = 0; step < 8; step++) script.send(source, 3).run(0.25);
  script.chain(1, 4, 2).take();
  return script;
}

const SEARCH = ['1>* RREQ', '4>* RREQ', '2>* RREQ', '3>2 RREP', '2>4 RREP', '4>1 RREP'];
/** Node 0 relays the request too, at a moment that its jitter decides. */
const withoutNode0 = (lines: string[]) => lines.filter((line) => line !== '0>* RREQ');
const linkBreaks = (script: Script) => script.reports.flatMap(({ linkBreak }) => linkBreak ?? []);

describe('EAODV', () => {
  it('finds a spare, keeps to the old route, and switches at the predicted time with no discovery', () => {
    const script = drifting();
    expect(withoutNode0(script.run(0.25).transcript())).toEqual(SEARCH);
    expect(script.nextHop(1, 3)).toBe(2);
    expect(script.inspect(1).shapes).toMatchObject([
      { layer: 'predicted breaks', nodes: [1, 2] },
      { layer: 'spare routes', nodes: [1, 4] },
    ]);
    expect(script.send(0, 3).run(0.01).transcript()).toEqual(['0>1 DATA', '1>2 DATA', '2>3 DATA']);

    script.run(0.06);
    expect(script.take()).toMatchObject([{ from: 1, to: 0, packet: { rerr: { noDelete: true } } }]);
    expect(script.send(0, 3).run(0.004).transcript()).toEqual(['0>1 DATA', '1>4 DATA', '4>2 DATA', '2>3 DATA']);
    expect(script.delivered).toHaveLength(10);
    expect(linkBreaks(script)).toMatchObject([{ neighbor: 2, foreseen: true }]);
    expect(linkBreaks(script)[0]!.breakAt / 1e6).toBeCloseTo(2.3, 2);
  });

  it('takes the spare on a link failure that comes early, and resends the packet', () => {
    const script = drifting().run(0.22).hold();
    script.take();
    expect(script.send(0, 3).run(0.01).transcript()).toEqual([
      '0>1 DATA',
      '1>2 DATA',
      '1>0 RERR',
      '1>4 DATA',
      '4>2 DATA',
      '2>3 DATA',
    ]);
    expect([script.delivered.length, script.counted('sparesUsed'), linkBreaks(script).length]).toEqual([9, 1, 1]);
  });

  it('is never answered over the dying link, and with no spare breaks the route as AODV would', () => {
    const script = drifting().cut(1, 4);
    expect(script.run(0.25).transcript()).toEqual(['1>* RREQ', '0>* RREQ']);
    expect(script.run(0.1).nextHop(1, 3)).toBeUndefined();
    script.hold().chain(1, 4).send(0, 3).run(0.1);
    expect([script.counted('localRepairs'), script.delivered.length]).toEqual([1, 9]);
  });

  it('searches from a source, but from a relay only with local repair', () => {
    expect(drifting({ localRepair: false }).run(0.25).transcript()).toEqual([]);
    expect(drifting({ localRepair: false, source: 1 }).run(0.35).nextHop(1, 3)).toBe(4);
  });

  it('stays on the link if the neighbour turns back', () => {
    const script = drifting().run(0.22);
    script.hold(230).send(0, 3).run(1);
    expect([script.nextHop(1, 3), script.counted('proactiveDiscoveries')]).toEqual([2, 1]);
  });

  it.each([
    [9, 1],
    [10.5, 0],
  ])('uses a spare that is %d s old %d times', (age, used) => {
    const script = drifting().run(0.22).hold(230);
    for (let step = 0; step < 2 * age; step++) script.send(0, 3).run(0.5);
    script.hold().send(0, 3).run(0.1);
    expect([script.counted('sparesUsed'), script.counted('localRepairs')]).toEqual([used, 1 - used]);
  });

  it('forgets a spare that its next hop reports broken', () => {
    const script = drifting().run(0.22);
    script.inject(4, 1, { rerr: { unreachable: [{ destination: 3, sequence: 9 }] } }).run(0.2);
    expect([script.nextHop(1, 3), script.counted('sparesUsed')]).toEqual([undefined, 0]);
  });

  it('ignores a dying link that carries no route', () => {
    const script = new Script(eaodv, [1], { trigger: 'timer' });
    for (let id = 0; id < 8; id++) {
      script.link(1, 2, 230 + 10 * script.now).inject(2, -1, { rreq: { id, originator: 2, destination: 9, ttl: 1 } });
      script.run(0.25);
    }
    expect(script.inspect(1).facts).toContainEqual({ name: 'active links', value: '1 outward, 0 inward, 0 static' });
    expect([script.run(1).counted('proactiveDiscoveries'), linkBreaks(script)]).toEqual([0, []]);
  });

  it('reports a break that it did not foresee', () => {
    const script = drifting({ breakAt: 10 }).hold().send(0, 3).run(0.1);
    expect(linkBreaks(script)).toMatchObject([{ neighbor: 2, foreseen: false }]);
  });

  it('sees 0.12 s in every 0.5 s of breaks by polling, and all of them with the timer', () => {
    const seen = (trigger: string) =>
      Array.from({ length: 25 }, (_, index) => drifting({ trigger, breakAt: 2.3 + 0.02 * index }).run(1)).filter(
        (script) => script.counted('sparesUsed') > 0,
      ).length;
    expect([seen('poll'), seen('timer')]).toEqual([6, 25]);
  });
});
