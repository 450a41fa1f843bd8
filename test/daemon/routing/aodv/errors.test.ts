import { describe, expect, test } from 'vitest';
import { BROADCAST } from '../../../../core/address.js';
import { chain, lone, relay } from './rig.js';

const NO_REPAIR = { localRepair: false };

describe('6.11 errors', () => {
  test('a break invalidates every route over the link, and reports those in use with raised numbers', () => {
    const rig = relay(NO_REPAIR).reply(3, { originator: 1, destination: 7 }).cut(1, 3).data(2);
    const unreachable = [
      { destination: 9, sequence: 11 },
      { destination: 3, unknownSequence: true },
    ];
    expect(rig.sent('RERR')).toMatchObject([{ packet: { rerr: { unreachable } } }]);
    expect([3, 7, 9, 8].map((destination) => rig.nextHop(1, destination))).toEqual([
      undefined,
      undefined,
      undefined,
      2,
    ]);
    expect(rig.drops).toEqual(['link-failure']);
  });

  test('a packet with no route is dropped, and its sender is told', () => {
    const rig = lone().data(2);
    expect([rig.said(), rig.drops]).toEqual([['1>2 RERR'], ['no-route']]);
  });

  test('an error travels to the source, which searches again', () => {
    const rig = chain(4, NO_REPAIR).send(1, 4).run(1);
    rig.take();
    rig.cut(3, 4).link(2, 4).send(1, 4).run(1);
    expect(rig.transcript()).toEqual(['1>2 DATA', '2>3 DATA', '3>4 DATA', '3>2 RERR', '2>1 RERR']);
    expect(rig.send(1, 4).run(1).delivered.at(-1)).toMatchObject({ id: 2, hops: 2 });
  });

  test('a source keeps the packet that found the break', () => {
    const rig = chain(3).send(1, 3).run(1).cut(1, 2).link(1, 3).send(1, 3).run(1);
    expect(rig.delivered).toMatchObject([{ hops: 2 }, { hops: 1 }]);
  });

  test('an error from a neighbour that is not the next hop is ignored', () => {
    const rig = relay().error(4);
    expect([rig.said(), rig.nextHop(1, 9)]).toEqual([[], 3]);
  });

  test("an error never lowers the number, and a rebooted node's still counts", () => {
    for (const entry of [{ sequence: 2 }, { sequence: 500, unknownSequence: true }]) {
      expect(relay().error(3, entry).route(9)).toMatchObject({ valid: false, sequence: 11 });
    }
  });

  test('there is no error for an inactive route', () => {
    expect(relay().error(3).error(3).said()).toEqual(['1>2 RERR']);
    const rig = relay(NO_REPAIR).run(21).reply(3, { originator: 1, destination: 7 });
    expect(rig.cut(1, 3).send(1, 7).run(0.1).sent('RERR')).toEqual([]);
  });

  test('an error SHOULD be unicast to a single precursor, and is broadcast to several', () => {
    expect(relay().error(3).sent('RERR')).toMatchObject([{ to: 2 }]);
    expect(relay().request(4, { originator: 7 }).error(3).sent('RERR')).toMatchObject([{ to: BROADCAST }]);
  });

  test('a node SHOULD NOT send more than RERR_RATELIMIT errors in a second', () => {
    const rig = lone();
    for (let count = 0; count < 40; count++) rig.data(2, { destination: 10 + count });
    expect(rig.sent('RERR')).toHaveLength(10);
    expect(rig.run(1).data(2).sent('RERR')).toHaveLength(1);
  });

  test('a long list of destinations is split over frames', () => {
    const rig = relay(NO_REPAIR);
    for (let destination = 10; destination < 160; destination++) rig.reply(3, { destination });
    const errors = rig.cut(1, 3).data(2).sent('RERR');
    expect(errors.map(({ packet }) => packet.rerr!.unreachable.length)).toEqual([100, 52]);
  });

  test('an invalidated entry SHOULD NOT be deleted before DELETE_PERIOD, which data starts again', () => {
    const rig = relay().error(3).run(19.5);
    expect(rig.route(9)).toBeDefined();
    expect(rig.data(2).run(19.5).route(9)).toMatchObject({ sequence: 11 });
    expect(rig.run(1).route(9)).toBeUndefined();
  });
});

describe('6.12 local repair', () => {
  const repairing = (parameters = {}) => relay(parameters).cut(1, 3).data(2);

  test('a repair asks for a raised number, with a TTL from the old length or half the way back', () => {
    expect(repairing().requests()).toMatchObject([{ originator: 1, destination: 9, destinationSequence: 11, ttl: 5 }]);
    expect(relay().cut(1, 3).data(2, { hops: 12 }).requests()).toMatchObject([{ ttl: 8 }]);
  });

  test('a destination beyond MAX_REPAIR_TTL is not repaired', () => {
    expect(repairing({ maxRepairTtl: 2 }).said()).toEqual(['1>3 DATA', '1>2 RERR']);
  });

  test('packets SHOULD be buffered during a repair, which the source need never notice', () => {
    const rig = repairing().data(2).reply(4, { originator: 1, destinationSequence: 11 });
    expect(rig.run(5).said()).toEqual(['1>3 DATA', '1>* RREQ', '1>4 DATA', '1>4 DATA']);
  });

  test('a repair that finds nothing ends in an error, and its packets are dropped', () => {
    const rig = repairing().run(1);
    expect([rig.said(), rig.drops]).toEqual([['1>3 DATA', '1>* RREQ', '1>2 RERR'], ['link-failure']]);
  });

  test("when a relay's own search stands in for the repair, its failure is reported too", () => {
    const rig = relay().cut(1, 3).send(1, 9).run(0.1).data(2).run(25);
    expect(rig.sent('RERR')).toMatchObject([{ to: 2 }]);
    expect(rig.drops).toEqual(['no-route', 'no-route']);
  });

  test('a repair that lengthens the route SHOULD be reported with the N flag', () => {
    const rig = repairing().reply(4, { originator: 1, destinationSequence: 11, hopCount: 3 });
    expect(rig.sent('RERR')).toMatchObject([{ to: 2, packet: { rerr: { noDelete: true } } }]);
  });

  test('an error with the N flag MUST NOT delete the route, and is passed on', () => {
    const rig = relay().error(3, {}, true);
    expect(rig.route(9)).toMatchObject({ valid: true, sequence: 10, precursors: [2] });
    expect(rig.sent('RERR')).toMatchObject([{ to: 2, packet: { rerr: { noDelete: true } } }]);
  });

  test('a source told of a longer route searches again only with rediscoverAfterRepair', () => {
    const searches = (rediscoverAfterRepair: boolean) =>
      lone({ rediscoverAfterRepair }).reply(3, { originator: 1 }).error(3, {}, true).requests();
    expect(searches(false)).toEqual([]);
    expect(searches(true)).toMatchObject([{ destination: 9, destinationSequence: 11 }]);
  });

  test('other routes over the link MUST be marked invalid, and are repaired when a packet needs them', () => {
    const rig = relay().reply(3, { destination: 7 }).cut(1, 3).data(2).run(9);
    expect(rig.route(7)!.valid).toBe(false);
    expect(rig.requests()).toMatchObject([{ destination: 9 }]);
    expect(rig.data(2, { destination: 7 }).requests()).toMatchObject([{ destination: 7 }]);
  });

  test('the repairable flag MUST be reset after ACTIVE_ROUTE_TIMEOUT', () => {
    const rig = relay().reply(3, { destination: 7 }).cut(1, 3).data(2).run(10);
    rig.take();
    expect(rig.data(2, { destination: 7 }).said()).toEqual(['1>2 RERR']);
  });
});

describe('6.14 interfaces', () => {
  test('an error SHOULD be sent only where there are precursors: on the one radio, or not at all', () => {
    const rig = lone().reply(3, { originator: 1 }).error(3);
    expect([rig.said(), rig.nextHop(1, 9)]).toEqual([[], undefined]);
  });
});
