import type { Address } from '../../core/address.js';
import type { RadioModel } from '../../core/path-loss.js';
import type { Data, Frame, GpsFix, RouteView, Shape } from '../../proto/messages.js';
import type { Needs } from '../../proto/node-contract.js';
import type { NodeContext } from '../context.js';
import type { Parameters, ValuesOf } from '../parameters.js';

/**
 * One node's routing. Every data packet that it is given must end in `forward`, `deliver` or `drop` on its
 * context, at once or later.
 */
export interface Router {
  /** An application on this node has a packet for another node. */
  originate(data: Data): void;
  /** A frame for this node, or a broadcast. */
  receive(frame: Frame, rssiDbm: number): void;
  /** A unicast frame for another node. Needs `promiscuous`. */
  overhear?(frame: Frame, rssiDbm: number): void;
  /** A unicast was acknowledged. Needs `acks`. */
  acked?(frame: Frame, ackRssiDbm: number): void;
  /**
   * A unicast ran out of retries, or was withdrawn from the queue. The router owns its data packet again.
   * Without this method, the packet is dropped as `link-failure`.
   */
  failed?(frame: Frame, withdrawn: boolean): void;
  /** A new fix. Needs `gps`. */
  moved?(fix: GpsFix): void;

  // What follows is for the shell, the monitor and the loop checker, and must change nothing.
  routes?(): RouteView[];
  nextHop?(destination: Address): Address | undefined;
  shapes?(): Shape[];
  facts?(): Record<string, string | number>;
}

/** What is known of a scenario before it runs. */
export interface NetworkFacts {
  readonly ids: readonly Address[];
  readonly radio: RadioModel;
  readonly area: readonly [number, number];
  groupOf(id: Address): number | undefined;
  /** The nodes within range at time 0, in order of id. */
  neighborsOf(id: Address): readonly Address[];
}

export interface ParameterProblem {
  readonly parameter: string;
  readonly cause: string;
  readonly suggestion?: string;
  /** The run can go on. */
  readonly warning?: boolean;
}

export interface Protocol<P extends Parameters = Parameters, Setup = unknown> {
  readonly name: string;
  /** One line for listings. */
  readonly about: string;
  readonly parameters: P;
  needs?(values: ValuesOf<P>): Needs;
  /** Finds values that contradict each other or the scenario. */
  check?(values: ValuesOf<P>, network: NetworkFacts): ParameterProblem[];
  /** Configuration that an operator would work out beforehand, as JSON for each node. */
  prepare?(values: ValuesOf<P>, network: NetworkFacts): (id: Address) => Setup;
  /** Joins this protocol with another, for the name `a+b`. Undefined if they cannot be joined. */
  combine?(other: Protocol): Protocol | undefined;
  create(context: NodeContext, values: ValuesOf<P>, setup: Setup): Router;
}

/** Lets TypeScript infer the types of a protocol's values from its parameters. */
export function defineProtocol<P extends Parameters, Setup = undefined>(
  protocol: Protocol<P, Setup>,
): Protocol<P, Setup> {
  return protocol;
}
