// The library. Every name here is kept in later releases. A node process imports this file for a user's
// protocol, so whatever a node does not need is loaded when it is first called.
import type { Summary } from './metrics/summary.js';
import type { Overrides } from './scenario/load.js';
import type { Scenario as Loaded } from './scenario/scenario.js';

export { BROADCAST, type Address } from '../core/address.js';
export { InputError } from '../core/input-error.js';
export { RunError } from '../core/run-error.js';
export { millis, seconds, toSeconds, type Micros } from '../core/time.js';
export type { NodeContext } from '../daemon/context.js';
export { defineMessage, type MessageCodec } from '../daemon/custom-message.js';
export { choice, duration, flag, integer, number } from '../daemon/parameters.js';
export { defineProtocol, type Protocol, type Router } from '../daemon/routing/protocol.js';
export type { Data, Frame, GpsFix, Packet } from '../proto/messages.js';
export type { Overrides, Summary };

/** A scenario that has been read and checked. Only these fields are public. */
export type Scenario = Pick<Loaded, 'name' | 'seed' | 'area' | 'warnings'>;

export interface SimulateOptions {
  /** Aborting ends the run early, with the summary so far. */
  readonly signal?: AbortSignal;
  readonly checkLoops?: boolean;
}

export interface RunOptions {
  readonly signal?: AbortSignal;
  readonly clock?: 'real' | 'lockstep';
  readonly speed?: number;
  readonly unicast?: boolean;
  /** Takes news such as the death of a node. */
  readonly notify?: (message: string) => void;
}

/** Reads a scenario from a file, or from the data that a file would hold. Bad input throws an InputError. */
export async function load(source: string | object, overrides: Overrides = {}): Promise<Scenario> {
  const { loadScenario, buildScenario } = await import('./scenario/load.js');
  const scenario = await (typeof source === 'string'
    ? loadScenario(source, overrides)
    : buildScenario(source, overrides));
  if (scenario.events.length > 0) (await import('./control/events.js')).checkEvents(scenario);
  return scenario;
}

/** Runs a scenario in virtual time, inside this process. */
export async function simulate(scenario: Scenario, { signal, checkLoops }: SimulateOptions = {}): Promise<Summary> {
  return (await import('./clocks/simulate.js')).simulate(loaded(scenario), { signal, checkLoops });
}

/** Runs a scenario with one process for each node. */
export async function run(scenario: Scenario, options: RunOptions = {}): Promise<Summary> {
  const { signal, clock, speed, unicast, notify } = options;
  return (await import('./clocks/live.js')).runLive(loaded(scenario), { signal, clock, speed, unicast, notify });
}

function loaded(scenario: Scenario): Loaded {
  if ((scenario as Partial<Loaded> | undefined)?.tracks instanceof Map) return scenario as Loaded;
  throw new TypeError('expected a scenario from `await load(...)`');
}
