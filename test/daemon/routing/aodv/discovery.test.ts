import { describe, expect, test } from 'vitest';
import { chain, lone, relay } from './rig.js';

function gaps(frames: { at: number }[]) {
  return frames.slice(1).map(({ at }, index) => at - frames[index]!.at);
}

describe('6.3 generating requests', () => {
  test('a search widens until the destination replies, and then the packet goes', () => {
    const rig = chain(3).send(1, 3).run(1);
    expect(rig.transcript()).toEqual([
      '1>* RREQ',
      '1>* RREQ',
      '2>* RREQ',
      '3>2 RREP',
      '2>1 RREP',
      '1>2 DATA',
      '2>3 DATA',
    ]);
    expect(rig.delivered).toMatchObject([{ hops: 2 }]);
  });

  test('the U flag MUST be set when no number is known, and only then', () => {
    expect(lone().send(1, 9).requests()).toMatchObject([{ unknownSequence: true, hopCount: 0 }]);
    expect(relay().error(3).send(1, 9).requests()).toMatchObject([{ unknownSequence: false, destinationSequence: 11 }]);
  });

  test('an originator does not relay its own request', () => {
    expect(lone().request(2, { originator: 1 }).said()).toEqual([]);
  });

  test('an intermediate reply SHOULD give the destination a way back, when G asks for it', () => {
    const wayBack = (gratuitousReplies: boolean) =>
      chain(4, { gratuitousReplies }).send(2, 4).run(1).send(1, 4).run(1).nextHop(4, 1);
    expect([wayBack(true), wayBack(false)]).toEqual([3, undefined]);
  });

  test('a node SHOULD NOT originate more than RREQ_RATELIMIT requests in a second', () => {
    const rig = lone();
    for (let destination = 10; destination < 40; destination++) rig.send(1, destination);
    const frames = rig.run(30).sent('RREQ');
    expect(new Set(frames.map(({ packet }) => packet.rreq!.destination)).size).toBe(30);
    frames.slice(10).forEach(({ at }, index) => expect(at - frames[index]!.at).toBeGreaterThan(0.999999));
  });

  test('each attempt MUST have a new request id', () => {
    const requests = lone().send(1, 9).run(30).requests();
    expect(requests.map(({ id }) => id)).toEqual([1, 2, 3, 4, 5, 6, 7]);
  });

  test('waiting packets SHOULD be buffered, and SHOULD leave first in, first out', () => {
    const rig = lone().send(1, 9).send(1, 9).send(1, 9).reply(3, { originator: 1 });
    expect(rig.sent('DATA').map(({ packet }) => packet.data!.id)).toEqual([0, 1, 2]);
  });

  test('many waiting packets share one search', () => {
    const rig = lone();
    for (let count = 0; count < 20; count++) rig.send(1, 9).run(0.01);
    expect(rig.requests()).toHaveLength(1);
  });

  test('a full buffer drops its oldest packet', () => {
    const rig = lone({ bufferLength: 2 }).send(1, 9).send(1, 9).send(1, 9).reply(3, { originator: 1 });
    expect(rig.sent('DATA').map(({ packet }) => packet.data!.id)).toEqual([1, 2]);
    expect(rig.drops).toEqual(['buffer-full']);
  });

  test('a packet waits no longer than bufferTimeout', () => {
    const rig = lone({ bufferTimeout: 2 }).send(1, 9).run(1).send(1, 9);
    expect(rig.run(1.5).drops).toEqual(['buffer-timeout']);
  });

  test('after the last retry the waiting packets SHOULD be dropped', () => {
    const rig = lone().send(1, 9).send(1, 9);
    expect(rig.run(21).drops).toEqual([]);
    expect(rig.run(1).drops).toEqual(['no-route', 'no-route']);
  });

  test('after the last retry the application SHOULD be told', () => {
    const rig = lone();
    rig.tell(1, (node, now) =>
      node.handleCommand(now, { action: 'probe', probe: { id: 1, destination: 9, hopLimit: 0 } }),
    );
    expect(rig.run(22).reports.flatMap(({ probe }) => probe ?? [])).toMatchObject([{ failure: 'no-route' }]);
  });

  test('retries MUST back off, and the wait MUST double each time', () => {
    const frames = lone({ ttlStart: 35, rreqRetries: 3, jitter: 0 }).send(1, 9).run(60).sent('RREQ');
    expect(gaps(frames)).toEqual([2.8, 5.6, 11.2].map((gap) => expect.closeTo(gap)));
  });

  test('the back-off is bounded: a search ends, and the next starts afresh', () => {
    const rig = lone({ jitter: 0 });
    const first = gaps(rig.send(1, 9).run(500).sent('RREQ'));
    expect(first).toHaveLength(6);
    expect(gaps(rig.send(1, 9).run(500).sent('RREQ'))).toEqual(first.map((gap) => expect.closeTo(gap)));
  });

  test("any message that gives a route ends the search, the destination's own request too", () => {
    const rig = lone().send(1, 9).request(3, { originator: 9, destination: 7, ttl: 1 });
    expect(rig.run(30).said()).toEqual(['1>* RREQ', '1>3 DATA']);
  });
});

describe('6.4 the expanding ring', () => {
  test('an originator SHOULD widen the ring, waiting RING_TRAVERSAL_TIME for each', () => {
    const frames = lone({ jitter: 0 }).send(1, 9).run(30).sent('RREQ');
    expect(frames.map(({ packet }) => packet.rreq!.ttl)).toEqual([1, 3, 5, 7, 35, 35, 35]);
    expect(gaps(frames).slice(0, 4)).toEqual([0.24, 0.4, 0.56, 0.72].map((gap) => expect.closeTo(gap)));
  });

  test('a search counts as wide once, and only if it goes beyond the neighbours', () => {
    expect(lone().send(1, 9).run(30).counted('wideSearches')).toBe(1);
    expect(chain(2).send(1, 2).run(30).counted('wideSearches')).toBe(0);
  });

  test('a later search starts from the last hop count plus TTL_INCREMENT', () => {
    expect(relay().error(3).send(1, 9).requests()).toMatchObject([{ ttl: 5 }]);
  });

  test('an expired entry SHOULD NOT be deleted before DELETE_PERIOD', () => {
    const rig = relay().run(39.5);
    expect(rig.route(9)).toMatchObject({ valid: false, hops: 3 });
    expect(rig.run(1).route(9)).toBeUndefined();
  });

  test('an entry that waits for a reply SHOULD NOT be deleted before twice NET_TRAVERSAL_TIME', () => {
    const rig = relay().run(39.5).send(1, 9);
    expect(rig.route(9)!.left).toBeGreaterThanOrEqual(5.6);
    expect(
      rig
        .run(30)
        .requests()
        .map((request) => request.destinationSequence),
    ).toEqual([11, 11, 11, 11, 11]);
  });
});
