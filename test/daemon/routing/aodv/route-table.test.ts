import { describe, expect, test } from 'vitest';
import { chain, lone, relay } from './rig.js';

const HIGHEST = 2 ** 32 - 1;

describe('6.1 sequence numbers', () => {
  test('an entry MUST hold the latest number from a request, a reply or an error', () => {
    const rig = relay();
    expect(rig.route(9)!.sequence).toBe(10);
    expect(rig.request(3, { originator: 9, originatorSequence: 14, destination: 7 }).route(9)!.sequence).toBe(14);
    expect(rig.error(3, { sequence: 20 }).route(9)!.sequence).toBe(20);
  });

  test('a node MUST raise its own number before each request', () => {
    const requests = lone().send(1, 9).run(1).requests();
    expect(requests.map((request) => request.originatorSequence)).toEqual([1, 2, 3]);
  });

  test("a destination MUST take the larger of its own number and the request's", () => {
    const rig = lone();
    for (const destinationSequence of [7, 3]) rig.request(2, { destination: 1, destinationSequence });
    expect(rig.sent('RREP').map(({ packet }) => packet.rrep!.destinationSequence)).toEqual([7, 7]);
  });

  test('a number MUST rise as an unsigned value, past 2^31 - 1 and from 2^32 - 1 to 0', () => {
    const after = (...numbers: number[]) => {
      const rig = lone();
      for (const destinationSequence of numbers) rig.request(2, { destination: 1, destinationSequence });
      return rig.send(1, 9).requests()[0]!.originatorSequence;
    };
    expect(after(2 ** 31 - 1)).toBe(2 ** 31);
    expect(after(2 ** 31 - 1, 2 ** 31 + 5, HIGHEST)).toBe(0);
  });

  test('numbers MUST be compared as signed values, so routes survive the wrap-around', () => {
    const rig = lone().reply(3, { destinationSequence: HIGHEST }).reply(4, { destinationSequence: 1, hopCount: 6 });
    expect(rig.route(9)).toMatchObject({ nextHop: 4, sequence: 1 });
    expect(rig.reply(3, { destinationSequence: HIGHEST }).nextHop(1, 9)).toBe(4);
  });

  test('stale information MUST be discarded, even for an invalid route', () => {
    const rig = relay().reply(4, { destinationSequence: 9, hopCount: 0 });
    expect(rig.route(9)).toMatchObject({ nextHop: 3, sequence: 10 });
    expect(rig.error(3).reply(4).route(9)).toMatchObject({ valid: false, sequence: 11 });
  });

  test('an invalid route SHOULD take information with an equal number', () => {
    const rig = relay().error(3).reply(4, { destinationSequence: 11, hopCount: 7 });
    expect(rig.route(9)).toMatchObject({ valid: true, nextHop: 4, hops: 8 });
  });

  test('expiry raises the number', () => {
    expect(relay().run(21).route(9)).toMatchObject({ valid: false });
    expect(relay().run(21).send(1, 9).requests()[0]!.destinationSequence).toBe(11);
  });

  test('a neighbour that is often sighted and lost is still believed when it asks from afar', () => {
    const rig = lone().request(2, { originator: 2, hopCount: 0 });
    for (let count = 0; count < 3; count++) rig.run(11).request(2, { originator: 20 + count });
    rig.run(11).take();
    expect(rig.request(4, { originator: 2, originatorSequence: 2 }).said()).toEqual(['1>* RREQ']);
  });

  test('a sighted route that was passed on in a reply raises its number again when lost', () => {
    const rig = lone().request(3, { originator: 3, hopCount: 0 }).run(11).request(2);
    rig.reply(3, { destination: 3, destinationSequence: 1, hopCount: 0 });
    expect(rig.sent('RREP')[0]!.packet.rrep!.destinationSequence).toBe(2);
    expect(rig.run(11).send(1, 3).requests()[0]!.destinationSequence).toBe(3);
  });
});

describe('6.2 route table entries', () => {
  test('an equal number replaces a valid route only with fewer hops', () => {
    const rig = relay();
    expect(rig.reply(4).nextHop(1, 9)).toBe(3);
    expect(rig.reply(4, { hopCount: 1 }).nextHop(1, 9)).toBe(4);
  });

  test('a sighting makes a direct route and keeps the stored number', () => {
    const rig = lone().reply(3, { destination: 4 }).request(4);
    expect(rig.route(4)).toMatchObject({ nextHop: 4, hops: 1, sequence: 10 });
    expect(rig.route(3)).toMatchObject({ valid: true, sequence: undefined });
  });

  test('data refreshes the routes to the source, the destination and both neighbours', () => {
    const rig = relay().run(9).data(2).run(9).data(2);
    for (const destination of [8, 2, 3, 9]) expect(rig.route(destination)!.left).toBeCloseTo(10, 0);
  });

  test('data does not revive an invalid route', () => {
    expect(relay().run(15).data(2).route(8)!.valid).toBe(false);
  });

  test('data from another neighbour does not refresh the way back, but keeps its number', () => {
    const rig = relay();
    for (let count = 0; count < 8; count++) rig.run(6).data(4);
    expect(rig.route(8)).toMatchObject({ valid: false, sequence: 2 });
  });

  test('data from a neighbour does not refresh a longer route to that neighbour', () => {
    const rig = relay().reply(3, { destination: 4, lifetimeMs: 2000 });
    expect(rig.run(1).data(4).run(2).nextHop(1, 4)).toBeUndefined();
  });

  test('a route in use outlives its first lifetime with no new request', () => {
    const rig = chain(4).send(1, 4).run(1);
    for (let count = 0; count < 10; count++) rig.send(1, 4).run(8);
    expect([rig.delivered.length, rig.counted('discoveries')]).toEqual([11, 1]);
  });
});
