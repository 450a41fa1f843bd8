import { expect, it } from 'vitest';
import { EventQueue } from '../../core/event-queue.js';
import { Random } from '../../core/random.js';
import { NEVER } from '../../core/time.js';

it.each([1, 2, 3])('fires as a sorted list would while timers set and cancel each other (seed %d)', (seed) => {
  const random = new Random(seed);
  const queue = new EventQueue();
  /** In the order in which they were set. */
  const pending = new Map<number, number>();
  const earliest = () => Math.min(...pending.values());
  let fired = 0;

  const meddle = () => {
    const id = random.below(timers.length);
    const at = random.chance(0.2) ? NEVER : queue.now + random.below(20) - 2;
    timers[id].set(at);
    pending.delete(id);
    if (at !== NEVER) pending.set(id, Math.max(at, queue.now));
    if (random.chance(0.2)) expect(queue.nextAt).toBe(earliest());
  };
  const timers = Array.from({ length: 20 }, (_, id) =>
    queue.timer(() => {
      fired++;
      expect([id, queue.now]).toEqual([...pending].find(([, at]) => at === earliest()));
      pending.delete(id);
      for (let count = random.below(3); count > 0; count--) meddle();
      expect(timers.map(({ at }) => at)).toEqual(timers.map((_, other) => pending.get(other) ?? NEVER));
    }),
  );

  for (let round = 0; round < 500; round++) {
    meddle();
    if (pending.size > 0 && random.chance(0.5)) queue.fireNext();
    else queue.runUntil(queue.now + random.below(3));
  }
  queue.runUntil(NEVER);
  expect(pending.size).toBe(0);
  expect(fired).toBeGreaterThan(300);
});

it('rounds a time up to the microsecond, and refuses NaN', () => {
  const queue = new EventQueue();
  expect(queue.after(1.2, () => {}).at).toBe(2);
  expect(() => queue.after(NaN, () => {})).toThrow('NaN');
});
