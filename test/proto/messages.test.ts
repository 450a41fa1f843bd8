import { expect, it } from 'vitest';
import { decodePacket, encodePacket } from '../../proto/messages.js';

it('decodes every field, zero or not, so that each kind of message has one shape', () => {
  const keysOf = (rreq) => Object.keys(decodePacket(encodePacket({ rreq })).rreq!);
  expect(keysOf({})).toContain('ttl');
  expect(keysOf({ ttl: 3, join: true })).toEqual(keysOf({}));
});

it('spends no bytes on zeros when a decoded packet is sent on', () => {
  const bytes = encodePacket({ data: { id: 7 } });
  expect([...encodePacket(decodePacket(bytes))]).toEqual([10, 2, 24, 7]);
});

it('lets a later zero replace an earlier value, as protobuf asks', () => {
  expect(decodePacket(Uint8Array.of(10, 4, 24, 7, 24, 0)).data!.id).toBe(0);
});

it('keeps packets apart, even after one that could not be encoded', () => {
  const first = encodePacket({ data: { id: 1 } });
  expect(() => encodePacket({ rerr: { unreachable: [{ destination: 1 }, null!] } })).toThrow();
  expect([...encodePacket({ data: { id: 2 } }), ...first]).toEqual([10, 2, 24, 2, 10, 2, 24, 1]);
});
