import protobuf from 'protobufjs/minimal.js';
import { manet } from './generated/codec.js';

export { manet };

type Field<T> = T extends Uint8Array
  ? T
  : T extends (infer Item)[]
    ? readonly Field<Item>[]
    : T extends object
      ? Decoded<T>
      : T;
type IsMessage<T> = T extends Uint8Array | unknown[] ? false : T extends object ? true : false;
type KeysOf<T, Messages extends boolean> = {
  [K in keyof T]-?: K extends '$unknowns' ? never : IsMessage<NonNullable<T[K]>> extends Messages ? K : never;
}[keyof T];

/**
 * A message as its receivers see it: every scalar has a value, and nothing may be changed, because in
 * virtual time all receivers share one object.
 */
export type Decoded<T> = { readonly [K in KeysOf<T, false>]: Field<NonNullable<T[K]>> } & {
  readonly [K in KeysOf<T, true>]?: Decoded<NonNullable<T[K]>> | null;
};

/** A message to send: whatever is left out is zero. */
export type Draft<T> = T extends Uint8Array
  ? T
  : T extends readonly (infer Item)[]
    ? readonly Draft<Item>[]
    : T extends object
      ? { readonly [K in keyof T]?: Draft<T[K]> }
      : T;

export type Packet = Decoded<manet.Packet.$Properties>;
export type Data = Decoded<manet.Data.$Properties>;
export type Rreq = Decoded<manet.Rreq.$Properties>;
export type Rrep = Decoded<manet.Rrep.$Properties>;
export type Rerr = Decoded<manet.Rerr.$Properties>;
export type GpsFix = Decoded<manet.GpsFix.$Properties>;
export type Flow = Decoded<manet.Flow.$Properties>;
export type Inspection = Decoded<manet.Inspection.$Properties>;
export type RouteView = Inspection['routes'][number];
export type Shape = Inspection['shapes'][number];
export type Report = Omit<Decoded<manet.Report.$Properties>, 'event'>;

export interface Frame {
  readonly from: number;
  readonly to: number;
  readonly packet: Packet;
  readonly label: string;
}

export const Outcome = manet.TransmitResult.Outcome;
export type Outcome = manet.TransmitResult.Outcome;
export const FlowKind = manet.Flow.Kind;

export interface TransmitResult {
  readonly frame: Frame;
  readonly outcome: Outcome;
  readonly ackRssiDbm: number;
}

export type Command =
  | { readonly action: 'startFlow'; readonly startFlow: Flow }
  | { readonly action: 'stopFlow'; readonly stopFlow: number }
  | { readonly action: 'probe'; readonly probe: Decoded<manet.Command.Probe.$Properties> }
  | { readonly action: 'inspect'; readonly inspect: number }
  | { readonly action: 'watch'; readonly watch: boolean };

/** The label of frames that carry an application's packet. Every other label is control traffic. */
export const DATA = 'DATA';
/** The largest encoded packet that one 802.11 frame carries. */
export const MAX_PACKET_BYTES = 2296;
/** The largest payload that leaves room for every protocol's headers. */
export const MAX_PAYLOAD_BYTES = 2200;

/** A new writer would allocate a buffer for each packet, and another to grow it. */
let idleWriter: protobuf.Writer | undefined;

export function encodePacket(packet: Draft<Packet>): Uint8Array {
  const writer = idleWriter ?? protobuf.Writer.create();
  // A writer that throws half way is not used again.
  idleWriter = undefined;
  const bytes = manet.Packet.encode(packet as manet.Packet.$Properties, writer).finish();
  idleWriter = writer.reset();
  return bytes;
}

export function decodePacket(bytes: Uint8Array): Packet {
  return manet.Packet.decode(bytes) as Packet;
}

/** A copy of a decoded message with some fields changed, in the same object shape. */
export function amend<T extends object>(message: T, changes: Partial<T>): T {
  return Object.assign(Object.create(Object.getPrototypeOf(message) as object) as T, message, changes);
}

/**
 * `{ ...base, ...additions }` for code that runs often. Where a literal starts with a spread and then adds keys,
 * Node.js 20 gives every result a shape of its own, which slows all code that reads them.
 */
export function merge<Base extends object | undefined, Additions extends object | undefined>(
  base: Base,
  additions: Additions,
): NonNullable<Base> & NonNullable<Additions> {
  return Object.assign({}, base, additions) as NonNullable<Base> & NonNullable<Additions>;
}
