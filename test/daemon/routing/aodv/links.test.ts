import { describe, expect, test } from 'vitest';
import { chain, lone, relay } from './rig.js';

const HELLO = { linkDetection: 'hello', replyAcks: false, localRepair: false } as const;
const PASSIVE = { ...HELLO, linkDetection: 'passive' } as const;

describe('6.9 Hellos', () => {
  test('a node SHOULD send Hellos only while it is part of an active route', () => {
    const rig = chain(3, HELLO);
    expect(rig.run(5).sent('HELLO')).toEqual([]);
    const senders = rig
      .send(1, 2)
      .run(5)
      .sent('HELLO')
      .map(({ from }) => from);
    expect(new Set(senders)).toEqual(new Set([1, 2]));
    expect(rig.run(20).sent('HELLO')).toEqual([]);
  });

  test('there are no Hellos with link-layer feedback', () => {
    expect(chain(3).send(1, 3).run(5).sent('HELLO')).toEqual([]);
  });

  test("a Hello carries the node's own address and number, and is not passed on", () => {
    const rig = lone(HELLO).request(2, { destination: 1, destinationSequence: 6 }).data(2, { destination: 1 });
    const rrep = { destination: 1, destinationSequence: 6, hopCount: 0, lifetimeMs: 2000, helloIntervalMs: 1000 };
    expect(rig.sent('HELLO')).toMatchObject([{ packet: { rrep } }]);
    expect(rig.hello(3).said()).toEqual([]);
  });

  test('any other broadcast stands in for a Hello', () => {
    const rig = lone(HELLO).request(2).data(2, { destination: 1 });
    for (let count = 0; count < 4; count++) rig.run(0.5).request(2);
    expect(rig.sent('HELLO')).toEqual([]);
  });

  test('after too long a silence a node SHOULD assume the link lost, and SHOULD report it', () => {
    const rig = relay(HELLO).hello(3).run(1.9);
    expect(rig.nextHop(1, 9)).toBe(3);
    expect(rig.run(0.2).said()).toEqual(['1>2 RERR']);
    expect(rig.nextHop(1, 9)).toBeUndefined();
  });

  test("silence is judged by the neighbour's own interval, and any packet ends it", () => {
    expect(relay(HELLO).hello(3, 1, 3000).run(5).nextHop(1, 9)).toBe(3);
    expect(relay(HELLO).hello(3).run(1.5).request(3, { originator: 7 }).run(1.5).nextHop(1, 9)).toBe(3);
  });

  test('a Hello SHOULD make an active route to its sender, and only ever lengthens its life', () => {
    expect(lone(HELLO).hello(3).route(3)).toMatchObject({ valid: true, hops: 1, left: 2 });
    expect(relay(HELLO).hello(3).route(3)!.left).toBe(3);
  });

  test('the route to a neighbour MUST hold the latest number from its Hellos', () => {
    expect(lone(HELLO).hello(3, 5).hello(3, 8).hello(3, 6).route(3)!.sequence).toBe(8);
  });

  test('losing a neighbour that no route uses causes no error', () => {
    expect(lone(HELLO).hello(3).run(10).said()).toEqual([]);
  });
});

describe('6.10 local connectivity', () => {
  test.each(['feedback', 'hello', 'passive'] as const)(
    'a node SHOULD track its next hops, with %s',
    (linkDetection) => {
      const rig = chain(4, { linkDetection });
      for (let count = 0; count < 8; count++) rig.send(1, 4).run(0.5);
      expect([rig.delivered.length, rig.counted('linkBreaks')]).toEqual([8, 0]);
      rig.cut(2, 3).link(2, 4);
      for (let count = 0; count < 12; count++) rig.send(1, 4).run(0.5);
      expect(rig.delivered.at(-1)).toMatchObject({ id: 19, hops: 2 });
      expect(rig.delivered.length + rig.drops.length).toBe(20);
    },
  );

  test('without feedback, hearing the next hop relay SHOULD serve as its acknowledgement', () => {
    const rig = relay(PASSIVE).data(2);
    expect(
      rig
        .inject(3, 5, { data: { source: 8, destination: 9 } })
        .run(1)
        .said(),
    ).toEqual(['1>3 DATA']);
    expect(rig.nextHop(1, 9)).toBe(3);
  });

  test('a next hop not heard within NEXT_HOP_WAIT SHOULD be asked, by a unicast request for itself', () => {
    const [data, probe] = relay(PASSIVE).data(2).run(0.1).take().slice(1);
    expect(probe).toMatchObject({ to: 3, packet: { rreq: { destination: 3, ttl: 1 } } });
    expect(probe!.at - data!.at).toBeCloseTo(0.05, 4);
  });

  test('a relay is awaited after each packet, however recently it was heard', () => {
    const rig = relay(PASSIVE).data(2);
    rig.inject(3, 5, { data: { source: 8, destination: 9 } }).run(0.1);
    expect(rig.data(2).run(0.1).said()).toEqual(['1>3 DATA', '1>3 DATA', '1>3 RREQ']);
  });

  test('a destination, which relays nothing, is asked at most once in HELLO_INTERVAL', () => {
    const rig = chain(2, PASSIVE).send(1, 2).run(0.1);
    rig.take();
    for (let count = 0; count < 30; count++) rig.send(1, 2).run(0.1);
    expect([rig.requests().length, rig.counted('linkBreaks')]).toEqual([2, 0]);
  });

  test('a next hop that answers nothing SHOULD be taken as lost', () => {
    expect(relay(PASSIVE).data(2).run(1).said()).toEqual(['1>3 DATA', '1>3 RREQ', '1>2 RERR']);
  });
});
