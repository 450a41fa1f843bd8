import { describe, expect, test } from 'vitest';
import type { Aodv } from '../../../../daemon/routing/aodv/aodv.js';
import type { Extension } from '../../../../daemon/routing/aodv/extension.js';
import { defineVariant } from '../../../../daemon/routing/aodv/variant.js';
import { lone, relay } from './rig.js';

function variant(extend: (aodv: Aodv) => Extension, name = 'trial') {
  return defineVariant({ name, about: name, parameters: {}, extend });
}

describe('hooks', () => {
  test('a refused request leaves no trace, so a later copy is accepted', () => {
    const rig = lone(
      {},
      variant(() => ({ admitRequest: (_, from) => from !== 2 })),
    ).request(2, { id: 5 });
    expect(rig.inspect(1).routes).toEqual([]);
    expect(rig.request(4, { id: 5 }).nextHop(1, 8)).toBe(4);
  });

  test('a refused reply makes no route', () => {
    expect(
      relay(
        {},
        variant(() => ({ admitReply: () => false })),
      ).nextHop(1, 9),
    ).toBeUndefined();
  });

  test('a node that may not reply relays', () => {
    const rig = relay(
      {},
      variant(() => ({ mayReply: () => false })),
    );
    expect(rig.request(4, { originator: 7 }).said()).toEqual(['1>* RREQ']);
  });

  test('a rescued route carries the failed packet, with no error', () => {
    const rescuer = variant(({ table }) => ({
      rescueRoute(route) {
        table.redirect(route, 4, route.hops, route.expiresAt);
        return true;
      },
    }));
    expect(relay({}, rescuer).cut(1, 3).data(2).said()).toEqual(['1>3 DATA', '1>4 DATA']);
  });

  test('fields and headers reach the air', () => {
    const marker = variant(() => ({
      requestFields: () => ({ minLifetimeMs: 7 }),
      headers: () => ({ custom: Uint8Array.of(1) }),
      dataHeaders: () => ({ custom: Uint8Array.of(2) }),
    }));
    const frames = relay({}, marker).send(1, 7).send(1, 9).take();
    expect(frames.map(({ label, packet }) => `${label} ${packet.custom[0]}`)).toEqual(['RREQ 1', 'DATA 2']);
    expect(frames[0]!.packet.rreq!.minLifetimeMs).toBe(7);
  });

  test("a replica carries on another's search where it stood", () => {
    let leader!: Aodv;
    const exposed = variant((aodv) => {
      leader = aodv;
      return {};
    });
    lone({}, exposed).send(1, 9).run(0.5);
    const replica = variant(({ discovery }) => {
      for (const search of leader.discovery.pending()) discovery.resume(search);
      return {};
    });
    const rig = lone({}, replica);
    expect(rig.run(0.6).requests()).toEqual([]);
    expect(
      rig
        .run(30)
        .requests()
        .map(({ ttl }) => ttl),
    ).toEqual([5, 7, 35, 35, 35]);
    expect(rig.counted('wideSearches')).toBe(0);
  });

  test('two variants combine and either may refuse, but none combines with itself', () => {
    const refusing = (neighbor: number) =>
      variant(() => ({ admitRequest: (_, from) => from !== neighbor }), `no${neighbor}`);
    const first = refusing(2);
    const both = first.combine!(refusing(3))!;
    expect(both.name).toBe('no2+no3');
    expect(lone({}, both).request(2).request(3).request(4).requests()).toHaveLength(1);
    expect(both.combine!(first)).toBeUndefined();
  });
});
