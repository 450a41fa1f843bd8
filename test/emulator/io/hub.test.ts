import { describe, expect, test } from 'vitest';
import { Hub } from '../../../emulator/io/hub.js';
import { seal, unseal, type Envelope } from '../../../proto/envelope.js';
import { joinProof } from '../../../proto/proof.js';

function setUp(secret?: string) {
  const events: string[] = [];
  const replies: Envelope[] = [];
  const terms = { protocol: 'aodv', custom: false, lockstep: false };
  const hub = new Hub(
    { ids: [0, 1], terms, secret, send: (datagram) => replies.push(unseal(datagram)!) },
    {
      joined: (id, name) => events.push(`${name} is ${id}`),
      lost: (id, cause) => events.push(`${id} ${cause}`),
      answered: (id) => events.push(`${id} answered`),
    },
  );
  const tell = (session: number, body: object, port = session) => {
    hub.receive(seal({ session, run: replies[0]?.run, ...body }), { address: '127.0.0.1', port });
    return replies.at(-1)!;
  };
  const join = (session: number, name: string, more = {}) =>
    tell(session, { join: { name, id: -1, flexible: true, ...more } });
  return { hub, events, replies, tell, join };
}

describe('joining', () => {
  test('ids go out in order, and a surplus node is told why it has none', () => {
    const { join, hub } = setUp();
    expect([join(1, 'a').welcome?.id, join(2, 'b').welcome?.id]).toEqual([0, 1]);
    expect(join(3, 'c').refusal?.reason).toMatch(/has 2 nodes and all have joined/);
    expect(hub.refused.toObject()).toEqual({ surplus: 1 });
  });

  test('a repeated Join gets the same Welcome', () => {
    const { join, events } = setUp();
    expect(join(1, 'a').welcome).toEqual(join(1, 'a').welcome);
    expect(events).toEqual(['a is 0']);
  });

  test('a restarted process takes its id back at once', () => {
    const { join, events } = setUp();
    join(1, 'a');
    join(2, 'a');
    expect(events).toEqual(['a is 0', '0 has restarted', 'a is 0']);
  });

  test('a newcomer leaves the id of a node that is away for last', () => {
    const { join, tell } = setUp();
    join(1, 'a');
    tell(1, { goodbye: {} });
    expect([join(2, 'b').welcome?.id, join(3, 'c').welcome?.id]).toEqual([1, 0]);
  });

  test('a node keeps the id that an earlier emulator gave it', () => {
    expect(setUp().join(1, 'a', { id: 1 }).welcome?.id).toBe(1);
  });

  test('an id that is taken or unknown is refused', () => {
    const { join } = setUp();
    join(1, 'a');
    expect(join(2, 'b', { id: 0, flexible: false }).refusal?.reason).toBe('node 0 is already running, as a');
    expect(join(2, 'b', { id: 7, flexible: false }).refusal).toMatchObject({ temporary: false });
  });

  test('another wire version is named', () => {
    expect(setUp().tell(1, { version: 9, join: { name: 'a' } }).refusal?.reason).toMatch(/version 1, and this node 9/);
  });

  test('only a proof of the secret, from the address that was challenged, is admitted', () => {
    const { join, tell, hub } = setUp('right');
    const { nonce } = join(1, 'a').challenge!;
    const proof = joinProof('right', nonce);
    expect(join(1, 'a', { proof: joinProof('wrong', nonce) }).welcome).toBeFalsy();
    expect(tell(1, { join: { name: 'a', proof } }, 99).welcome).toBeFalsy();
    expect(join(1, 'a', { proof }).welcome?.id).toBe(0);
    expect(hub.refused.toObject()).toEqual({ 'wrong-secret': 2 });
  });
});

describe('members', () => {
  test('datagrams from strangers and other runs are counted, and get no reply', () => {
    const { join, tell, hub, events, replies } = setUp();
    join(1, 'a');
    tell(5, { sequence: 1, outputs: {} });
    tell(1, { sequence: 1, outputs: {} }, 99);
    tell(1, { run: replies[0].run ^ 1, sequence: 1, outputs: {} });
    expect(hub.refused.toObject()).toEqual({ 'not-joined': 2, 'wrong-run': 1 });
    expect([events, replies.length]).toEqual([['a is 0'], 1]);
  });

  test.each([
    { deadline: NaN },
    { items: [{}] },
    { items: [{ frame: { to: 1, label: 'X' } }] },
    { items: [{ frame: { to: -2, packet: {}, label: 'X' } }] },
    { items: [{ report: { at: Infinity } }] },
    { items: [{ report: { count: { name: '\x1b[2J', amount: 1 } } }] },
  ])('outputs that make no sense are refused: %j', (outputs) => {
    const { join, tell, hub, events } = setUp();
    join(1, 'a');
    tell(1, { sequence: 1, outputs });
    tell(1, { sequence: 2, outputs: {} });
    expect([hub.refused.toObject(), events]).toEqual([{ malformed: 1 }, ['a is 0', '0 answered']]);
  });

  test('a silent member is lost, and one that answers is kept', () => {
    const { join, tell, hub, events } = setUp();
    join(1, 'a');
    join(2, 'b');
    for (let beat = 0; beat < 4; beat++) {
      hub.beat(3);
      tell(2, { heartbeat: {} });
    }
    expect(events.slice(2)).toEqual(['0 has stopped answering']);
  });
});
