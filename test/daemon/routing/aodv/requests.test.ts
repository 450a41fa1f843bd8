import { describe, expect, test } from 'vitest';
import { lone, relay } from './rig.js';

describe('6.5 processing requests', () => {
  test('a request makes routes to the previous hop and the originator', () => {
    const rig = lone().request(2, { hopCount: 9, originatorSequence: 4 });
    expect(rig.route(2)).toMatchObject({ nextHop: 2, hops: 1, sequence: undefined });
    expect(rig.route(8)).toMatchObject({ nextHop: 2, hops: 10, sequence: 4, left: 4.8 });
  });

  test("a request never shortens the reverse route's life", () => {
    const rig = lone().reply(3, { destination: 8 }).request(2, { originatorSequence: 11 });
    expect(rig.route(8)).toMatchObject({ nextHop: 2, left: 20 });
  });

  test('a relay adds a hop, takes one from the TTL and keeps every flag', () => {
    const flags = { gratuitous: true, destinationOnly: true, unknownSequence: true, join: true, repair: true };
    expect(lone().request(2, flags).requests()).toMatchObject([{ hopCount: 2, ttl: 4, ...flags }]);
  });

  test('a request whose TTL is spent is not relayed', () => {
    expect(lone().request(2, { ttl: 1 }).request(2, { ttl: 0 }).said()).toEqual([]);
  });

  test('a copy within PATH_DISCOVERY_TIME is discarded', () => {
    const rig = lone().request(2, { id: 5 }).run(5).request(4, { id: 5, hopCount: 0 });
    expect([rig.requests().length, rig.nextHop(1, 8)]).toEqual([1, 2]);
  });

  test('a copy that full queues held up for longer does not start the flood again', () => {
    const rig = lone().request(2, { id: 5 });
    expect(rig.requests()).toHaveLength(1);
    expect(rig.run(19).request(4, { id: 5, originatorSequence: 2 }).requests()).toEqual([]);
  });

  test.each([
    ['by default', {}, 20],
    ['with a short DELETE_PERIOD', { deletePeriod: 1 }, 5.6],
  ])('an id is new again when a restarted originator could use it, %s', (_, parameters, wait) => {
    const rig = lone(parameters).request(2, { id: 5 });
    rig.take();
    const again = { id: 5, originatorSequence: 3 };
    expect(
      rig
        .run(wait - 0.1)
        .request(4, again)
        .requests(),
    ).toEqual([]);
    expect(rig.run(0.1).request(4, again).requests()).toHaveLength(1);
  });

  test('the same id from another originator is no copy', () => {
    expect(lone().request(2, { id: 5 }).request(2, { id: 5, originator: 7 }).requests()).toHaveLength(2);
  });

  test("a relay passes on the larger of its own number and the request's", () => {
    const rig = relay().error(3);
    rig.request(2, { destinationSequence: 4 }).request(2, { unknownSequence: true });
    expect(rig.requests()).toMatchObject(Array(2).fill({ destinationSequence: 11, unknownSequence: false }));
  });

  test('a relay MUST NOT change its stored number for the destination', () => {
    const rig = relay().request(2, { destinationSequence: 50 });
    expect(rig.requests()).toMatchObject([{ destinationSequence: 50 }]);
    expect(rig.route(9)!.sequence).toBe(10);
  });

  test('an originator SHOULD set G when the destination will need a way back', () => {
    const rig = lone().send(1, 7);
    rig.tell(1, (node, now) => node.handleExternal(now, 9, new Uint8Array(1), 0));
    expect(rig.requests().map(({ gratuitous }) => gratuitous)).toEqual([false, true]);
  });

  test('with G set, an intermediate reply MUST come with a gratuitous one', () => {
    expect(relay().request(4, { originator: 7, gratuitous: true }).said()).toEqual(['1>4 RREP', '1>3 RREP']);
    expect(relay().request(4, { originator: 7 }).said()).toEqual(['1>4 RREP']);
  });
});

describe('6.6 generating replies', () => {
  test('the destination replies with hop count 0 and MY_ROUTE_TIMEOUT, and does not relay', () => {
    const [, ...frames] = lone().request(2, { destination: 1 }).take();
    const rrep = { originator: 8, destination: 1, hopCount: 0, lifetimeMs: 20_000 };
    expect(frames).toMatchObject([{ to: 2, packet: { rrep } }]);
  });

  test('the destination MUST raise its number by one when the request asks for that, and not otherwise', () => {
    const rig = lone();
    for (const destinationSequence of [0, 1, 1]) rig.request(2, { destination: 1, destinationSequence });
    rig.request(2, { destination: 1, destinationSequence: 9, unknownSequence: true });
    expect(rig.sent('RREP').map(({ packet }) => packet.rrep!.destinationSequence)).toEqual([0, 1, 1, 1]);
  });

  test("an intermediate node replies with its route's number, length and remaining life", () => {
    const rig = relay().run(5).request(4, { originator: 7, destinationSequence: 10 });
    const rrep = { originator: 7, destination: 9, destinationSequence: 10, hopCount: 3, lifetimeMs: 14_980 };
    expect(rig.sent('RREP')).toMatchObject([{ to: 4, packet: { rrep } }]);
    expect([rig.route(9)!.precursors, rig.route(7)!.precursors]).toEqual([[2, 4], [3]]);
  });

  test.each([
    ['the D flag is set', 4, { destinationOnly: true }],
    ['its number is older', 4, { destinationSequence: 11 }],
    ['its route has no number', 4, { destination: 3, unknownSequence: true }],
    ['its route leads through the neighbour that asks', 3, {}],
    ['its route leads through the originator', 4, { originator: 3 }],
  ])('an intermediate node relays instead when %s', (_, from, fields) => {
    expect(
      relay()
        .request(from, { originator: 7, ...fields })
        .said(),
    ).toEqual(['1>* RREQ']);
  });

  test('an intermediate node does not reply from an expired route, nor from one that a sighting revived', () => {
    const rig = lone().reply(3, { destination: 3, hopCount: 0 }).run(21);
    expect(rig.request(2, { destination: 3 }).said()).toEqual(['1>* RREQ']);
    rig.request(3, { originator: 7, ttl: 1 });
    expect(rig.request(2, { destination: 3 }).said()).toEqual(['1>* RREQ']);
  });

  test('a gratuitous reply MUST go to the destination, and describes the way to the originator', () => {
    const rig = relay().request(4, { originator: 7, originatorSequence: 6, gratuitous: true });
    const rrep = { originator: 9, destination: 7, destinationSequence: 6, hopCount: 2, lifetimeMs: 10_000 };
    expect(rig.sent('RREP')[1]).toMatchObject({ to: 3, packet: { rrep } });
  });
});
