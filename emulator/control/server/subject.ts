import type { RunInfo, Topic } from '../api.js';
import type { Scope } from '../arguments.js';
import type { Invocation, Reply } from '../command.js';

/** What a server offers to its clients: a run, or a recording of one. It publishes its events to a Broadcaster. */
export interface Subject {
  readonly info: RunInfo;
  readonly scope: Scope;
  perform(invocation: Invocation, reply: Reply<unknown>): void;
  /** These topics have subscribers. It takes effect before any later command. */
  follow(topics: ReadonlySet<Topic>): void;
  /** Time to publish what is due. */
  tick(): void;
  /** The server is closing. */
  end(): void;
}
