import type { Address } from '../../../core/address.js';
import type { Waypoint } from '../waypoints.js';

/** The settings that decide what an ambiguous file means. Left out, each is guessed, with a warning. */
export interface TraceOptions {
  /** What `setdest` at speed 0 does: stop, as in ns-2 and ns-3, or jump, as in CORE. */
  readonly zeroSpeed?: 'stop' | 'jump' | undefined;
  /** Whether `setdest` names a destination to set out for, as in ns-2, or the position at that time, as in SUMO. */
  readonly setdest?: 'destination' | 'position' | undefined;
  /** What a `setdest` of four numbers holds. */
  readonly fourNumbers?: 'x-y-z-speed' | 'x-y-speed-status' | undefined;
  /** Coordinates for each waypoint of a BonnMotion file. */
  readonly dimensions?: 2 | 3 | undefined;
}

/** A node enters or leaves, at a time of the trace in seconds. */
export interface Switch {
  readonly time: number;
  readonly id: Address;
  readonly isOn: boolean;
}

export interface Trace {
  readonly format: string;
  /** In order of time, from time 0. */
  readonly waypoints: ReadonlyMap<Address, readonly Waypoint[]>;
  /** The ids given to nodes that the file calls by name. */
  readonly names: ReadonlyMap<string, Address>;
  /** In a trace of samples: where each node's begin, and where they end before the others'. */
  readonly presence?: readonly Switch[] | undefined;
}

export const HEIGHTS_IGNORED = 'heights are ignored, because the emulator is flat';
