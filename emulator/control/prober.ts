import type { Address } from '../../core/address.js';
import { millis, seconds, toMillis, toSeconds } from '../../core/time.js';
import type { World } from '../world.js';
import { round } from './text.js';

/** What came of one probe. */
export interface Answer {
  /** Whether its destination answered, and not a node on the way. */
  readonly reached: boolean;
  readonly from?: Address;
  readonly hops?: number;
  readonly roundTripMs?: number;
  /** Why there was no answer. */
  readonly failure?: string;
}

type Done = (answers: Answer[]) => void;

const TIMEOUT = seconds(5);
const PING_GAP = millis(200);
const MAX_HOPS = 64;
/** A trace gives up after this many silent hops in a row. */
const MAX_SILENT_HOPS = 2;

/** Runs `ping` and `traceroute` on the world's own timers, so that they are the same on every clock. */
export class Prober {
  private readonly open = new Map<number, (answer: Answer) => void>();
  private nextId = 1;

  /** `checkReady` throws if the node cannot send probes now. */
  constructor(
    private readonly world: World,
    private readonly checkReady: (node: Address) => void,
  ) {
    world.observe({
      reported: (_, { probe }) => {
        if (!probe) return;
        const { id, failure, reached, from, hops, roundTrip } = probe;
        const roundTripMs = round(toMillis(roundTrip), 2);
        this.open.get(id)?.(failure ? { reached: false, failure } : { reached, from, hops, roundTripMs });
      },
    });
  }

  ping(source: Address, destination: Address, count: number, done: Done): void {
    this.checkReady(source);
    const answers: Answer[] = [];
    let missing = count;
    for (let index = 0; index < count; index++) {
      this.world.queue.after(index * PING_GAP, () =>
        this.probe(source, destination, 0, (answer) => {
          answers[index] = answer;
          if (--missing === 0) done(answers);
        }),
      );
    }
  }

  trace(source: Address, destination: Address, done: Done): void {
    this.checkReady(source);
    const answers: Answer[] = [];
    const next = (): void =>
      this.probe(source, destination, answers.length + 1, (answer) => {
        answers.push(answer);
        const silentHops = answers.length - 1 - answers.findLastIndex(({ failure }) => !failure);
        if (answer.reached || silentHops >= MAX_SILENT_HOPS || answers.length >= MAX_HOPS) done(answers);
        else next();
      });
    next();
  }

  private probe(source: Address, destination: Address, hopLimit: number, done: (answer: Answer) => void): void {
    const { world } = this;
    const id = this.nextId++;
    let answer: Answer = { reached: false, failure: `timed out after ${toSeconds(TIMEOUT)} s` };
    const finish = world.queue.after(TIMEOUT, () => {
      this.open.delete(id);
      done(answer);
    });
    // An observer may not act on the world, so an answer only brings the timer forward.
    this.open.set(id, (arrived) => {
      answer = arrived;
      finish.set(world.now);
    });
    world.command(source, { action: 'probe', probe: { id, destination, hopLimit } });
  }
}
