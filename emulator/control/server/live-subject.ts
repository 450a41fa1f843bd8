import type { RunInfo, Topic } from '../api.js';
import type { Scope } from '../arguments.js';
import { isKept, type Invocation, type Reply } from '../command.js';
import type { Controller } from '../controller.js';
import { Feed } from '../feed.js';
import { STATE_TOPICS } from '../topics.js';
import type { Broadcaster } from './broadcaster.js';
import type { Subject } from './subject.js';

/** A run in progress, as a server's subject. */
export class LiveSubject implements Subject {
  readonly info: RunInfo;
  private readonly feed: Feed;
  private isTickWaiting = false;
  /** Commands that wait for the nodes to come up. */
  private held: (() => void)[] | undefined;

  /** With `awaitsNodes`, a script may begin as soon as the port is open, and still find the network there. */
  constructor(
    private readonly controller: Controller,
    private readonly broadcaster: Broadcaster,
    awaitsNodes: boolean,
  ) {
    const { host, world } = controller;
    this.info = host.info;
    this.feed = new Feed(controller, (event) => broadcaster.publish(event));
    this.follow(new Set());
    if (!awaitsNodes) return;
    this.held = [];
    const unobserve = world.observe({
      stateChanged: () => {
        unobserve();
        for (const action of this.held ?? []) host.interject(action);
        this.held = undefined;
      },
    });
  }

  get scope(): Scope {
    return this.controller.scope;
  }

  perform(invocation: Invocation, reply: Reply<unknown>): void {
    const perform = (): void => this.controller.perform(invocation, 'typed', reply);
    const action = isKept(invocation.command) ? (): void => this.atFreshInstant(perform) : perform;
    if (this.held && invocation.command.effect !== 'paces') this.held.push(action);
    else this.controller.host.interject(action);
  }

  tick(): void {
    if (this.isTickWaiting) return;
    this.isTickWaiting = true;
    this.controller.host.interject(() => {
      this.isTickWaiting = false;
      this.feed.tick(performance.now());
    });
  }

  follow(topics: ReadonlySet<Topic>): void {
    // Statistics are always kept, so that a page opened late has charts.
    const followed = new Set<Topic>([...topics, 'statistics']);
    this.controller.host.interject(() => {
      this.feed.follow(followed);
      for (const topic of STATE_TOPICS) if (!followed.has(topic)) this.broadcaster.forget(topic);
    });
  }

  end(): void {
    this.feed.end();
  }

  /**
   * A saved event fires first in its microsecond. A typed command must too, or `save` would not repeat it exactly.
   */
  private atFreshInstant(action: () => void): void {
    const {
      world: { queue },
      host,
    } = this.controller;
    if (queue.nextAt > queue.now) queue.now++;
    else if (!host.paused) return void queue.after(1, action);
    action();
  }
}
