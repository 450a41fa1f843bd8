import { Tally } from '../../../core/tally.js';
import type { Notifications, RunEvent, Topic } from '../api.js';
import { isState } from '../topics.js';

/** Of one topic, between two flushes. */
const MAX_BATCH = 5000;
/** What a client that asks for history is given. */
export const HISTORY = { statistics: 600, log: 200 } as const;

/** One client's connection. */
export interface Outlet {
  /** Whether it has yet to read much of what it was sent. */
  readonly isCongested: boolean;
  send(message: string): void;
}

/** An event, encoded once for all clients. */
interface Entry {
  readonly topic: Topic;
  readonly json: string;
}

class Subscriber {
  readonly topics = new Set<Topic>();
  /** The states that it was last sent. */
  readonly known = new Map<Topic, Entry>();
  missed = new Tally();
  wantsHistory = false;
  resetAt: number | undefined;
}

/** Hands events to subscribers in batches. Nothing is queued for a client: one that is behind misses them. */
export class Broadcaster {
  private readonly subscribers = new Map<Outlet, Subscriber>();
  private readonly states = new Map<Topic, Entry>();
  private history: Record<keyof typeof HISTORY, Entry[]> = { statistics: [], log: [] };
  private batch: Entry[] = [];
  private readonly published = new Map<Topic, number>();
  private topics = new Set<Topic>();

  /** `follow` is told which topics have subscribers, whenever that may have changed. */
  constructor(private readonly follow: (topics: ReadonlySet<Topic>) => void) {}

  /** These two return the topics that the client now has. */
  subscribe(outlet: Outlet, topics: readonly Topic[], wantsHistory: boolean): Topic[] {
    const subscriber = this.subscribers.get(outlet) ?? new Subscriber();
    this.subscribers.set(outlet, subscriber);
    for (const topic of topics) subscriber.topics.add(topic);
    subscriber.wantsHistory ||= wantsHistory;
    this.gatherTopics();
    return [...subscriber.topics];
  }

  unsubscribe(outlet: Outlet, topics: readonly Topic[]): Topic[] {
    const subscriber = this.subscribers.get(outlet);
    if (!subscriber) return [];
    for (const topic of topics) {
      subscriber.topics.delete(topic);
      subscriber.known.delete(topic);
    }
    if (subscriber.topics.size === 0) this.subscribers.delete(outlet);
    this.gatherTopics();
    return [...subscriber.topics];
  }

  publish(event: RunEvent): void {
    const { topic } = event;
    const count = (this.published.get(topic) ?? 0) + 1;
    this.published.set(topic, count);
    if (!isState(topic) && count > MAX_BATCH) return;
    const entry = { topic, json: JSON.stringify(event) };
    if (isState(topic)) this.states.set(topic, entry);
    else this.batch.push(entry);
    if (topic === 'statistics') this.remember(topic, entry);
  }

  /** A state that is no longer kept up to date must not be given to the next subscriber. */
  forget(topic: Topic): void {
    this.states.delete(topic);
  }

  /** Time has jumped. What is published before the next flush becomes the history of the new time. */
  reset(t: number): void {
    this.states.clear();
    this.history = { statistics: [], log: [] };
    this.batch = [];
    this.published.clear();
    for (const subscriber of this.subscribers.values()) subscriber.resetAt = t;
  }

  flush(): void {
    for (const [outlet, subscriber] of this.subscribers) {
      const { isCongested } = outlet;
      for (const [topic, count] of this.published) {
        const missed = isCongested ? count : isState(topic) ? 0 : count - MAX_BATCH;
        if (missed > 0 && subscriber.topics.has(topic)) subscriber.missed.add(topic, missed);
      }
      if (!isCongested) this.update(outlet, subscriber);
    }
    for (const entry of this.batch) if (entry.topic === 'log') this.remember('log', entry);
    this.batch = [];
    this.published.clear();
  }

  private update(outlet: Outlet, subscriber: Subscriber): void {
    const { topics, known, missed, resetAt } = subscriber;
    if (missed.total > 0) {
      outlet.send(notification('lagged', { missed: missed.toObject() }));
      subscriber.missed = new Tally();
    }
    if (resetAt !== undefined) outlet.send(notification('reset', { t: resetAt }));
    const { statistics, log } = this.history;
    const past = subscriber.wantsHistory || resetAt !== undefined ? [...statistics.slice(0, -1), ...log] : [];
    subscriber.wantsHistory = false;
    subscriber.resetAt = undefined;

    const changed = [...this.states.values()].filter(
      (entry) => topics.has(entry.topic) && known.get(entry.topic) !== entry,
    );
    for (const entry of changed) known.set(entry.topic, entry);
    const events = [...past, ...this.batch, ...changed]
      .filter(({ topic }) => topics.has(topic))
      .map(({ json }) => json);
    if (events.length > 0) outlet.send(`{"jsonrpc":"2.0","method":"events","params":{"events":[${events.join(',')}]}}`);
  }

  private remember(topic: keyof typeof HISTORY, entry: Entry): void {
    if (this.history[topic].push(entry) > HISTORY[topic]) this.history[topic].shift();
  }

  private gatherTopics(): void {
    const topics = new Set([...this.subscribers.values()].flatMap((subscriber) => [...subscriber.topics]));
    if (topics.size === this.topics.size && [...topics].every((topic) => this.topics.has(topic))) return;
    this.topics = topics;
    this.follow(topics);
  }
}

function notification<Method extends keyof Notifications>(method: Method, params: Notifications[Method]): string {
  return JSON.stringify({ jsonrpc: '2.0', method, params });
}
