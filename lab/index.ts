// The library. Every name here is kept in later releases. A node process imports this file for a user's
// protocol, so whatever a node does not need is loaded when it is first called.
import type { Attachment } from './clocks/run.js';
import type { ControlClient } from './control/client.js';
import type { Target } from './control/locate.js';
import type { Summary } from './metrics/summary.js';
import type { Overrides } from './scenario/load.js';
import type { Scenario as Loaded } from './scenario/scenario.js';

export { BROADCAST, type Address } from '../core/address.js';
export { InputError } from '../core/input-error.js';
export { RunError } from '../core/run-error.js';
export { millis, seconds, toSeconds, type Micros } from '../core/time.js';
export type { NodeContext } from '../daemon/context.js';
export { defineMessage, type MessageCodec } from '../proto/custom-message.js';
export { choice, duration, flag, integer, number } from '../daemon/parameters.js';
export { defineProtocol, type Protocol, type Router } from '../daemon/routing/protocol.js';
export { checkLayer, hashOf, isRegionAddress, LAYER_PARAMETERS } from '../daemon/vnlayer/index.js';
export { layerNeeds, VirtualNodeLayer } from '../daemon/vnlayer/index.js';
export type { Application, Client, ClientHost, LayerValues, Message } from '../daemon/vnlayer/index.js';
export type { Outgoing, Subtype, VirtualHost, VirtualNode } from '../daemon/vnlayer/index.js';
export type { RunEvent, Topic } from '../emulator/control/api.js';
export { ControlError } from '../emulator/control/errors.js';
export { DATA, type Data, type Frame, type GpsFix, type Packet } from '../proto/messages.js';
export type { ControlClient, Overrides, Summary };

/** A scenario that has been read and checked. Only these fields are public. */
export type Scenario = Pick<Loaded, 'name' | 'seed' | 'area' | 'warnings'>;

interface CommonOptions {
  /** Aborting ends the run early, with the summary so far. */
  readonly signal?: AbortSignal;
  /** A file for `manet replay`. */
  readonly record?: string;
  /** Serves the monitor and the control API on loopback. `listening` gets the address for `connect`. */
  readonly monitor?: { readonly port?: number; listening?(url: string): void };
}

export interface SimulateOptions extends CommonOptions {
  readonly checkLoops?: boolean;
}

export interface RunOptions extends CommonOptions {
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
export async function simulate(scenario: Scenario, options: SimulateOptions = {}): Promise<Summary> {
  const { signal, checkLoops } = options;
  const attach = await attachmentsOf(options);
  return (await import('./clocks/simulate.js')).simulate(loaded(scenario), { signal, checkLoops, attach });
}

/** Runs a scenario with one process for each node. */
export async function run(scenario: Scenario, options: RunOptions = {}): Promise<Summary> {
  const { signal, clock, speed, unicast, notify } = options;
  const settings = { signal, clock, speed, unicast, notify, attach: await attachmentsOf(options) };
  return (await import('./clocks/live.js')).runLive(loaded(scenario), settings);
}

/** Connects to a run's control API. With no target, it finds the run on this host. */
export async function connect(target: Target = {}): Promise<ControlClient> {
  return (await import('./control/client.js')).ControlClient.connect(target);
}

async function attachmentsOf({ monitor, record }: CommonOptions): Promise<Attachment[]> {
  const attachments: Attachment[] = [];
  if (monitor) {
    const { serveControl } = await import('./control/serve.js');
    attachments.push(serveControl({ port: monitor.port, listening: monitor.listening }));
  }
  if (record !== undefined) attachments.push((await import('./control/recording/recorder.js')).record(record));
  return attachments;
}

function loaded(scenario: Scenario): Loaded {
  if ((scenario as Partial<Loaded> | undefined)?.tracks instanceof Map) return scenario as Loaded;
  throw new TypeError('expected a scenario from `await load(...)`');
}
