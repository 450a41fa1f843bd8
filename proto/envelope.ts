import { crc32 } from 'node:zlib';
import { manet, type Decoded, type Draft } from './messages.js';

export const WIRE_VERSION = 1;
/** The most that UDP over IPv4 carries. */
export const MAX_DATAGRAM_BYTES = 65_507;
export const HEARTBEAT_MS = 1000;

export type Envelope = Omit<Decoded<manet.Envelope.$Properties>, 'body'>;
export type Join = Decoded<manet.Join.$Properties>;
export type Welcome = Decoded<manet.Welcome.$Properties>;
export type Input = Decoded<manet.Inputs.Input.$Properties>;
export type Outputs = Decoded<manet.Outputs.$Properties>;
export type Output = Outputs['items'][number];
export const Farewell = manet.Goodbye.Reason;
export type Farewell = manet.Goodbye.Reason;

/** Field 15 as a fixed32. */
const CHECKSUM_TAG = (15 << 3) | 5;
const CHECKSUM_BYTES = 5;

export function seal(envelope: Draft<Envelope>): Buffer {
  const fields = { version: WIRE_VERSION, ...envelope } as manet.Envelope.$Properties;
  return addChecksum(manet.Envelope.encode(fields).finish());
}

export function addChecksum(bytes: Uint8Array): Buffer {
  const datagram = Buffer.allocUnsafe(bytes.length + CHECKSUM_BYTES);
  datagram.set(bytes);
  datagram[bytes.length] = CHECKSUM_TAG;
  datagram.writeUInt32LE(crc32(bytes), bytes.length + 1);
  return datagram;
}

/** The envelope in a datagram, of any version, or undefined if it is not whole. */
export function unseal(datagram: Buffer): Envelope | undefined {
  const end = datagram.length - CHECKSUM_BYTES;
  if (end <= 0 || datagram[end] !== CHECKSUM_TAG) return undefined;
  if (datagram.readUInt32LE(end + 1) !== crc32(datagram.subarray(0, end))) return undefined;
  try {
    return manet.Envelope.decode(datagram) as Envelope;
  } catch {
    return undefined;
  }
}
