import { World, type NodePort, type WorldConfig } from '../../emulator/world.js';
import { judge } from '../metrics/expectations.js';
import { Metrics } from '../metrics/metrics.js';
import type { Summary } from '../metrics/summary.js';
import type { Scenario } from '../scenario/scenario.js';

/**
 * Something that joins a run before its first event: a recorder, a capture, a server. It may return a function
 * to call when the run is over, whether or not it failed.
 */
export type Attachment = (run: Run) => Detach | undefined | Promise<Detach | undefined>;
export type Detach = () => void | Promise<void>;

export interface RunOptions {
  readonly attach?: readonly Attachment[] | undefined;
  /** Attached last. It only reads the summary, so nodes keep nothing for it. */
  readonly progress?: Attachment | undefined;
  /** Aborting ends the run early, with the summary so far. */
  readonly signal?: AbortSignal | undefined;
}

/** A scenario being run on one of the three clocks. */
export abstract class Run {
  readonly world: World;
  readonly metrics: Metrics;
  /** Scenario seconds for each second of the wall clock; Infinity where nothing holds the run back. */
  abstract readonly speed: number;
  abstract readonly paused: boolean;
  protected stopped = false;

  constructor(
    readonly scenario: Scenario,
    readonly clock: Summary['clock'],
    port: NodePort,
  ) {
    this.world = createWorld(scenario, port);
    this.metrics = new Metrics(this.world, scenario);
  }

  /**
   * Calls `action` soon, between two events, even while paused. Whatever comes from outside the run's own
   * timers, and changes the world or sends a node a command, must go through this.
   */
  abstract interject(action: () => void): void;
  /** In virtual time, where nobody could resume the run, this and `setSpeed` do nothing. */
  abstract setPaused(paused: boolean): void;
  abstract setSpeed(speed: number): void;
  /** Starts the nodes and fires events until the scenario ends or `stop` is called. */
  protected abstract drive(): Promise<void>;

  stop(): void {
    this.stopped = true;
  }

  /** The results so far. */
  summary(): Summary {
    const summary = { ...this.metrics.summary(this.clock), ...this.findings() };
    const { expectations } = this.scenario;
    return expectations.length > 0 ? { ...summary, expectations: judge(summary, expectations) } : summary;
  }

  /** What this clock adds to the summary. */
  protected findings(): Partial<Summary> {
    return {};
  }

  async execute({ attach = [], progress, signal }: RunOptions): Promise<Summary> {
    const stop = (): void => this.stop();
    const cleanups: (Detach | undefined)[] = [() => signal?.removeEventListener('abort', stop)];
    signal?.addEventListener('abort', stop);
    if (signal?.aborted) stop();
    try {
      if (this.scenario.events.length > 0) (await import('../control/events.js')).scheduleEvents(this);
      for (const attachment of attach) cleanups.push(await attachment(this));
      cleanups.push(await progress?.(this));
      await this.drive();
      return this.summary();
    } finally {
      await runAll(cleanups.reverse());
    }
  }
}

/** One clean-up that fails must not keep the others from running. */
async function runAll(cleanups: (Detach | undefined)[]): Promise<void> {
  const failures: unknown[] = [];
  for (const cleanup of cleanups) {
    try {
      await cleanup?.();
    } catch (error) {
      failures.push(error);
    }
  }
  if (failures.length > 0) throw failures[0];
}

function createWorld(scenario: Scenario, port: NodePort): World {
  const { seed, area, tracks, radio, gps, flows, protocol, definition, network } = scenario;
  const setupOf = definition.prepare?.(protocol.parameters, network);
  const needs = definition.needs?.(protocol.parameters) ?? {};
  const configOf: WorldConfig['configOf'] = (id) => {
    return { id, seed, protocol, radio, area, group: network.groupOf(id), setup: setupOf?.(id) };
  };
  return new World({ seed, area, tracks, radio, gps, flows, needs, configOf }, port);
}
