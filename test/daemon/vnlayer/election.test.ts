import { describe, expect, it } from 'vitest';
import { BROADCAST } from '../../../core/address.js';
import { decodePacket, encodePacket } from '../../../proto/messages.js';
import diary from './diary.js';
import { Field, Kind, within } from './field.js';

const trio = (parameters = {}) =>
  new Field(diary, parameters)
    .add(0, within(0))
    .add(1, within(0, 0, 5))
    .add(2, within(0, 0, 10));

describe('leader election', () => {
  it('has a node in an empty region ask twice, and then start the virtual node', () => {
    const field = new Field(diary).add(0, within(0));
    expect(field.frames.map(({ packet }) => Kind[packet.vn!.kind])).toEqual(['REQUEST', 'REQUEST', 'HEARTBEAT']);
    expect(field.counted('vnRestarts')).toBe(1);
  });

  it('has a newcomer find the leader and fetch its state', () => {
    const field = new Field(diary).add(0, within(0));
    field.take();
    field.add(1, within(0, 0, 5));
    const said = field.take().map(({ from, packet }) => `${from} ${Kind[packet.vn!.kind]}`);
    expect(said).toEqual(['1 REQUEST', '0 REPLY', '1 SYNC_REQUEST', '0 STATE']);
    expect([field.role(0), field.role(1)]).toEqual(['leader', 'backup']);
  });

  it('chooses one of many that start together', () => {
    const field = new Field(diary);
    for (let id = 0; id < 20; id++) field.add(id, within(0, 0, id), 0);
    expect(field.run(0.3).leaders).toHaveLength(1);
  });

  it('hands over within the back-off window when the leader leaves, with the state', () => {
    const field = trio().send(1, 9).run(0.1).move(0, within(2)).run(0.065);
    const [leader, ...others] = field.leaders;
    expect(others).toEqual([]);
    expect(field.program(leader).entries).toHaveLength(1);
  });

  it('is not put off by a packet that the leader sent before it left, and that arrives after', () => {
    const field = trio();
    const vn = { kind: Kind.FORWARDED, sentAt: field.queue.now, to: 9 };
    field.move(0, within(2)).inject(0, -1, { vn }).run(0.02);
    expect(field.leaders).toHaveLength(1);
  });

  it.each([1, 2])('prefers the backup that will stay longest (%i)', (staying) => {
    const field = trio().move(3 - staying, within(0), { vx: 20 });
    expect(field.move(0, within(2)).run(0.065).leaders).toEqual([staying]);
  });

  it('prefers a backup that is about to leave to a node without the state', () => {
    const field = new Field(diary).add(0, within(0)).add(1, within(0));
    field.loses = ({ packet }) => packet.vn!.kind === Kind.STATE;
    field.add(2, within(0)).move(1, within(0), { vx: 20 });
    expect(field.move(0, within(2)).run(0.065).leaders).toEqual([1]);
  });

  it('replaces an idle leader that crashes, once two heartbeats are missed', () => {
    const field = trio().kill(0);
    expect(field.run(8).leaders).toEqual([]);
    expect(field.run(1.2).leaders).toHaveLength(1);
  });

  it('replaces a busy leader at once, and the successor sends what the dead one owed', () => {
    const field = trio().kill(0).send(1, 9).run(0.2);
    expect(field.leaders).toHaveLength(1);
    expect(field.counted('heardBy1')).toBe(1);
  });

  it('keeps a leader whose message only one backup missed', () => {
    const field = trio();
    field.loses = ({ label }, receiver) => label === 'COUNT' && receiver === 2;
    expect(field.send(1, 9).run(1).leaders).toEqual([0]);
    expect(field.counted('vnTakeovers')).toBe(0);
  });

  it.each([
    ['keeps a slow leader while frames come late', 0, 0],
    ['replaces it once they have been on time for a while', 2.1, 1],
  ])('%s', (_, calm, takeovers) => {
    const field = trio().run(1);
    for (const id of [1, 2]) {
      field.tell(id, (node, now) => {
        const packet = decodePacket(encodePacket({ vn: { kind: Kind.HEARTBEAT, region: 1, sentAt: now - 200_000 } }));
        node.handleFrame(now, { from: 9, to: BROADCAST, packet, label: 'VN' }, -60);
      });
    }
    field.run(calm).loses = ({ from }) => from === 0;
    field.send(1, 9).run(0.4).loses = () => false;
    expect(field.run(1).counted('vnTakeovers')).toBe(takeovers);
  });

  it('merges two leaders into the one that has led longer, whose state stands', () => {
    const field = new Field(diary);
    field.loses = () => true;
    field.add(5, within(0)).add(1, within(0)).send(5, 9).send(1, 9).send(1, 9).run(1);
    expect(field.leaders).toEqual([5, 1]);
    field.loses = () => false;
    expect(field.run(5).leaders).toEqual([5]);
    expect(field.counted('vnMerges')).toBe(1);
    expect(field.program(1).entries).toEqual([[5, expect.any(Number), expect.any(Number)]]);
  });

  it('starts afresh in a region that was empty', () => {
    const field = new Field(diary).add(0, within(0)).send(0, 9).run(0.1);
    expect(field.program(0).entries).toHaveLength(1);
    field.move(0, within(1)).run(0.3).move(0, within(0)).run(0.3);
    expect([field.role(0), field.program(0).entries]).toEqual(['leader', []]);
  });

  it('leaves a pure client out, and still serves it', () => {
    const field = new Field(diary, { pureClients: [{ node: 0 }] }).add(0, within(0));
    expect([field.role(0), field.frames]).toEqual(['pure client', []]);
    expect(field.add(1, within(0)).send(0, 9).run(0.1).counted('heardBy0')).toBe(1);
  });

  it('shows regions, leaders and backups', () => {
    const field = trio();
    expect(field.inspect(0).shapes).toMatchObject([
      { layer: 'regions', points: [0, 0, 80, 80], label: '0.0' },
      { layer: 'leaders', nodes: [0] },
    ]);
    expect(field.inspect(1).shapes).toMatchObject([{ layer: 'backups', nodes: [1] }]);
    expect(field.layer(1).facts()).toMatchObject({ region: '0.0', role: 'backup', leader: 0 });
  });
});
