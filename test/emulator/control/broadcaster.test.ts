import { expect, test } from 'vitest';
import { Broadcaster } from '../../../emulator/control/server/broadcaster.js';

function outlet() {
  const messages: any[] = [];
  return {
    isCongested: false,
    send: (text: string) => void messages.push(JSON.parse(text)),
    take: () =>
      messages.splice(0).map(({ method, params }) => (method === 'events' ? params.events : { [method]: params })),
  };
}
const note = (t: number) => ({ topic: 'log', t, kind: 'command', node: null, text: 'heal' }) as const;
const links = (t: number) => ({ topic: 'links', t, links: [] }) as const;

test('each client gets its own topics, and only the newest of a state', () => {
  const followed: string[][] = [];
  const broadcaster = new Broadcaster((topics) => followed.push([...topics]));
  const [first, second] = [outlet(), outlet()];
  broadcaster.subscribe(first, ['log'], false);
  broadcaster.subscribe(second, ['links'], false);
  for (const event of [note(1), links(1), note(2), links(2)]) broadcaster.publish(event);
  broadcaster.flush();
  broadcaster.flush();
  expect([first.take(), second.take()]).toEqual([[[note(1), note(2)]], [[links(2)]]]);
  broadcaster.unsubscribe(first, ['log']);
  expect(followed).toEqual([['log'], ['log', 'links'], ['links']]);
});

test('a congested client is sent nothing, and is then told what it missed', () => {
  const broadcaster = new Broadcaster(() => {});
  const [slow, quick] = [outlet(), outlet()];
  for (const client of [slow, quick]) broadcaster.subscribe(client, ['log', 'links'], false);
  slow.isCongested = true;
  for (const t of [1, 2, 3]) {
    broadcaster.publish(note(t));
    broadcaster.publish(links(t));
    broadcaster.flush();
  }
  expect([slow.take().length, quick.take().length]).toEqual([0, 3]);
  slow.isCongested = false;
  broadcaster.flush();
  expect(slow.take()).toEqual([{ lagged: { missed: { log: 3, links: 3 } } }, [links(3)]]);
});

test('a burst is cut to a bound, and a late client can ask for history', () => {
  const broadcaster = new Broadcaster(() => {});
  const [early, late] = [outlet(), outlet()];
  broadcaster.subscribe(early, ['log'], false);
  for (let t = 1; t <= 5100; t++) broadcaster.publish(note(t));
  broadcaster.flush();
  const [warning, events] = early.take();
  expect([warning, events.length]).toEqual([{ lagged: { missed: { log: 100 } } }, 5000]);
  broadcaster.subscribe(late, ['log'], true);
  broadcaster.flush();
  expect(late.take()).toEqual([events.slice(-200)]);
});
