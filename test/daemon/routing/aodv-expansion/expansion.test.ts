import { describe, expect, it } from 'vitest';
import expansion from '../../../../daemon/routing/aodv-expansion/index.js';
import { Script } from '../../../support/script.js';

const WEAK = 240;

/** A working route from 0 to 4 through 1, 2 and 3, and two bystanders that have heard nothing. */
function route(parameters = {}) {
  const script = new Script(expansion, [0, 1, 2, 3, 4, 7, 8], { ttlStart: 5, jitter: 0, ...parameters });
  script.chain(0, 1, 2, 3, 4).send(0, 4).run(0.5).take();
  return script;
}

/** The control frames since the last look, with each EXP's number. */
const control = (script: Script) =>
  script
    .take()
    .filter(({ packet }) => !packet.data)
    .map(
      ({ from, to, label, packet }) => `${from}>${to < 0 ? '*' : to} ${packet.exp ? `EXP-${packet.exp.flag}` : label}`,
    );

/** Sends one packet, and gives the nodes that it reaches. */
function path(script: Script, source = 0) {
  script.take();
  return script
    .send(source, 4)
    .run(0.1)
    .take()
    .flatMap(({ to, packet }) => (packet.data ? to : []));
}

const hopCounts = (script: Script, ...ids: number[]) =>
  ids.map((id) => script.inspect(id).routes.find(({ destination }) => destination === 4)?.hops);

describe('Expansion', () => {
  it('calls a link weak beyond 90% of the range, and announces it once for each hold-off', () => {
    expect(control(route().link(2, 3, 224).send(0, 4).run(0.1))).toEqual([]);
    const script = route().link(2, 3, 226);
    for (let step = 0; step < 5; step++) script.send(0, 4).run(0.3);
    expect(control(script)).toEqual(['3>* EXP-0', '2>* EXP-1', '3>* EXP-0', '2>* EXP-1']);
    expect(script.inspect(3).shapes).toMatchObject([{ layer: 'weak links', nodes: [2, 3] }]);
  });

  it('takes a shortcut from the upstream node nearest the source', () => {
    const script = route().link(2, 3, WEAK).link(1, 3).link(0, 3, 200).send(0, 4).run(0.1);
    expect(control(script)).toEqual(['3>* EXP-0', '2>* EXP-1']);
    expect(path(script)).toEqual([3, 4]);
    expect(hopCounts(script, 0)).toEqual([2]);
  });

  it('takes a shortcut to the destination', () => {
    const script = route().link(1, 2, WEAK).link(1, 4, 200).send(0, 4).run(0.1);
    expect(control(script)).toEqual(['2>* EXP-0', '1>* EXP-1', '4>1 EXP-3']);
    expect(path(script)).toEqual([1, 4]);
  });

  it('takes no shortcut and no bridge over a weak link', () => {
    const script = route().link(2, 3, WEAK).link(0, 3, WEAK).link(2, 4, WEAK);
    script.link(2, 7).link(7, 3, WEAK).link(2, 8, WEAK).link(8, 3).send(0, 4).run(0.1);
    expect(control(script)).toEqual(['3>* EXP-0', '2>* EXP-1']);
    expect(path(script)).toEqual([1, 2, 3, 4]);
  });

  it('inserts a bridge, and EXP-4 brings the new hop count to the source', () => {
    const script = route().link(2, 3, WEAK).chain(2, 7, 3).send(0, 4).run(0.1);
    expect(control(script)).toEqual(['3>* EXP-0', '2>* EXP-1', '7>2 EXP-2', '2>* EXP-4', '1>* EXP-4']);
    expect(path(script.cut(2, 3))).toEqual([1, 2, 7, 3, 4]);
    expect(hopCounts(script, 0, 1, 2, 7, 3)).toEqual([5, 4, 3, 2, 1]);
    expect(script.inspect(7).shapes).toMatchObject([
      { layer: 'bridges', kind: 'mark', nodes: [7] },
      { layer: 'bridges', kind: 'link', nodes: [2, 7, 3] },
    ]);
  });

  it('loses no packet of a stream while it inserts a bridge', () => {
    const script = route().link(2, 3, WEAK).chain(2, 7, 3);
    for (let step = 0; step < 20; step++) script.send(0, 4).run(0.001);
    script.cut(2, 3).send(0, 4).run(0.1);
    expect([script.delivered.length, script.drops, script.counted('discoveries')]).toEqual([22, [], 1]);
  });

  it('bridges the last hop', () => {
    const script = route().link(3, 4, WEAK).chain(3, 7, 4).send(0, 4).run(0.1);
    expect(path(script)).toEqual([1, 2, 3, 7, 4]);
  });

  it('replaces a bridge with one whose weaker link is stronger', () => {
    const script = route().link(2, 3, WEAK).link(2, 7, 40).link(7, 3, 200).link(2, 8, 150).link(8, 3, 150);
    expect(control(script.send(0, 4).run(0.1))).toEqual([
      '3>* EXP-0',
      '2>* EXP-1',
      '7>2 EXP-2',
      '8>2 EXP-2',
      '2>* EXP-4',
      '2>* EXP-4',
      '1>* EXP-4',
    ]);
    expect(path(script)).toEqual([1, 2, 8, 3, 4]);
    expect([script.counted('bridges'), script.counted('bridgesReplaced'), ...hopCounts(script, 0)]).toEqual([1, 1, 5]);
  });

  it('keeps its bridge when a worse one answers later, which then holds no route', () => {
    const script = route().link(2, 3, WEAK).chain(2, 7, 3).link(2, 8, 150).link(8, 3, 150).send(0, 4).run(0.1);
    expect(path(script)).toEqual([1, 2, 7, 3, 4]);
    expect(hopCounts(script, 8)).toEqual([undefined]);
  });

  it.each([
    ['first', (script: Script) => script.link(1, 4).chain(1, 7, 2)],
    ['last', (script: Script) => script.chain(1, 7, 2).link(1, 4)],
  ])('prefers the shortcut to a bridge when the destination answers %s', (_order, arrange) => {
    expect(
      path(
        arrange(route().link(1, 2, WEAK))
          .send(0, 4)
          .run(0.1),
      ),
    ).toEqual([1, 4]);
  });

  it('never makes a bridge of a node that is on the route', () => {
    const script = route().link(1, 2, WEAK).link(1, 3).send(0, 4).run(0.1);
    expect(control(script)).toEqual(['2>* EXP-0', '1>* EXP-1']);
  });

  it('keeps a new bridge from learning a route back through X before its first packet', () => {
    const script = route().link(2, 3, WEAK).chain(2, 7, 3).send(0, 4).run(0.1);
    script.link(1, 7).inject(1, 7, { rrep: { originator: 9, destination: 4, hopCount: 4, lifetimeMs: 5000 } });
    expect([script.run(0.1).nextHop(2, 4), script.nextHop(7, 4)]).toEqual([7, 3]);
  });

  it('passes a later error to the source through the bridge', () => {
    const script = route({ localRepair: false }).link(2, 3, WEAK).chain(2, 7, 3).send(0, 4).run(0.1);
    script.cut(2, 3).cut(3, 4).take();
    expect(control(script.send(0, 4).run(0.1))).toEqual(['3>* RERR', '7>2 RERR', '2>1 RERR', '1>0 RERR']);
    expect(script.nextHop(0, 4)).toBeUndefined();
  });

  it('passes a later error to the source through a shortcut', () => {
    const script = route({ localRepair: false }).link(2, 3, WEAK).link(0, 3).send(0, 4).run(0.1);
    expect(script.cut(0, 1).cut(3, 4).send(0, 4).run(0.1).nextHop(0, 4)).toBeUndefined();
  });

  it('ignores an offer to bridge that answers no call, or comes too late', () => {
    const exp = { flag: 2, source: 0, destination: 4, initiator: 3, qualityDbm: -40 };
    const script = route().link(2, 9).inject(9, 2, { exp }).run(0.1);
    script.link(2, 3, WEAK).send(0, 4).run(0.6).inject(9, 2, { exp }).run(0.1);
    expect(script.nextHop(2, 4)).toBe(3);
  });

  describe('with a hop count that lost updates have left wrong', () => {
    /** Node 2 takes node 1, which is upstream, for a shortcut. */
    function looped() {
      const script = route();
      const exp = { source: 0, destination: 4, destinationSequence: 0 };
      script.loses = ({ packet }, receiver) => packet.exp?.flag === 4 && receiver === 1;
      script.inject(3, -1, { exp: { ...exp, flag: 4, initiator: 3, hopsToDestination: 4 } }).run(0.1);
      script.inject(1, 2, { exp: { ...exp, flag: 0, initiator: 1, previousHop: 9, hopsToDestination: 3 } }).run(0.1);
      script.loses = () => false;
      expect([script.nextHop(1, 4), script.nextHop(2, 4)]).toEqual([2, 1]);
      return script;
    }

    it('breaks the loop when packets have spent their hops in it', () => {
      const script = looped().send(0, 4).send(0, 4).run(0.1);
      expect(script.counted('loopsBroken')).toBe(1);
      expect(path(script.send(0, 4).run(1))).toEqual([1, 2, 3, 4]);
    });

    it('does not pass EXP-4 round the loop for ever', () => {
      const script = looped();
      script.inject(0, 1, { data: { source: 0, destination: 4, hops: 1, hopLimit: 3, flow: 1 } }).run(0.1);
      script.inject(2, -1, { exp: { flag: 4, destination: 4, initiator: 2, hopsToDestination: 4 } }).run(1);
      expect(control(script).length).toBeLessThan(45);
      expect([script.nextHop(1, 4), script.nextHop(2, 4)]).toEqual([undefined, undefined]);
    });
  });
});
