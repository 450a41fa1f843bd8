import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seal, unseal, WIRE_VERSION } from '../../proto/envelope.js';
import { Link } from '../../proto/link.js';

/** Two links, and the datagrams that are on their way to each. */
function pair() {
  const sides = [0, 1].map((side) => {
    const got: number[] = [];
    const link = new Link({
      run: 1,
      session: 2,
      transmit: (datagram) => sides[1 - side].inbox.push(datagram),
      deliver: ({ inputs }) => got.push(...inputs!.items.map(({ at }) => at)),
    });
    const send = (...items: object[]) => link.send(items, (part) => ({ inputs: { items: part } }));
    return { link, got, send, inbox: [] as Buffer[] };
  }) as { link: Link; got: number[]; send(...items: object[]): void; inbox: Buffer[] }[];
  function settle() {
    for (let side; (side = sides.find(({ inbox }) => inbox.length > 0));)
      side.link.accept(unseal(side.inbox.shift()!)!);
  }
  return { a: sides[0], b: sides[1], settle };
}

describe('an envelope', () => {
  const datagram = seal({ run: 7, session: 9, sequence: 3, heartbeat: { poll: true } });

  test('carries the version, the run and the sequence number', () => {
    expect(unseal(datagram)).toMatchObject({ version: WIRE_VERSION, run: 7, sequence: 3, heartbeat: { poll: true } });
  });

  test('is refused when cut short or changed in any byte', () => {
    for (let index = 0; index < datagram.length; index++) {
      expect(unseal(datagram.subarray(0, index))).toBeUndefined();
      expect(unseal(Buffer.from(datagram.map((byte, at) => (at === index ? byte ^ 4 : byte))))).toBeUndefined();
    }
  });
});

describe('a link', () => {
  test('counts a gap once at each end, and repairs it', () => {
    const { a, b, settle } = pair();
    for (const at of [1, 2, 3]) a.send({ at });
    b.inbox.splice(1, 1);
    settle();
    expect(b.got).toEqual([1, 2, 3]);
    expect([a.link.lost, b.link.lost]).toEqual([1, 1]);
  });

  test('finds the loss of the last datagram from a heartbeat', () => {
    const { a, b, settle } = pair();
    a.send({ at: 1 });
    b.inbox.pop();
    b.link.beat(true);
    settle();
    expect(b.got).toEqual([1]);
  });

  test('refuses a repeat and a number from far ahead', () => {
    const { a, b } = pair();
    a.send({ at: 1 });
    const envelope = unseal(b.inbox[0])!;
    expect([b.link.accept(envelope), b.link.accept(envelope)]).toEqual([undefined, 'repeated']);
    expect(b.link.accept(unseal(seal({ sequence: 1e9, inputs: {} }))!)).toBe('out-of-window');
  });

  test('splits a large batch', () => {
    const { a, b, settle } = pair();
    a.send(...[1, 2, 3, 4].map((at) => ({ at, boot: 'x'.repeat(5000) })));
    expect(b.inbox).toHaveLength(4);
    settle();
    expect(b.got).toEqual([1, 2, 3, 4]);
  });

  test('is overrun only if the other side confirms nothing', () => {
    const { a, settle } = pair();
    for (let at = 0; at < 5000; at++) {
      a.send({ at });
      settle();
    }
    expect(a.link.isOverrun).toBe(false);
    for (let at = 0; at < 5000; at++) a.send({ at });
    expect(a.link.isOverrun).toBe(true);
  });

  test('delivers everything once and in order through loss, repeats and reordering', () => {
    const step = fc.tuple(fc.boolean(), fc.constantFrom('send', 'send', 'lose', 'repeat', 'take', 'take'), fc.nat(9));
    const property = fc.property(fc.array(step, { maxLength: 80, size: 'max' }), (steps) => {
      const { a, b, settle } = pair();
      for (const [isA, action, pick] of steps) {
        const { link, inbox, send } = isA ? a : b;
        const index = pick % inbox.length;
        if (action === 'send') send({ at: link.sent });
        else if (inbox.length === 0) continue;
        else if (action === 'lose') inbox.splice(index, 1);
        else link.accept(unseal(action === 'repeat' ? inbox[index] : inbox.splice(index, 1)[0])!);
      }
      for (let poll = 0; poll < 2; poll++) {
        a.link.beat(true);
        settle();
      }
      expect(b.got).toEqual([...Array(a.link.sent).keys()]);
      expect(a.got).toEqual([...Array(b.link.sent).keys()]);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
