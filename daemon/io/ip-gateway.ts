import type { Address } from '../../core/address.js';
import { HEADER_BYTES, IpProtocol, ipOf, ipPacket, nodeAt, parseIp, setChecksum, type Ip } from '../../core/ipv4.js';
import type { Data } from '../../proto/messages.js';
import type { Gateway } from '../traffic/applications.js';

/** The sender of errors that a node gives its own programs: Linux refuses packets that come from its own address. */
const LOCAL_ROUTER = parseIp('10.77.255.254');
const TTL = 8;
const HOST_UNREACHABLE = [3, 1];
const TIME_EXCEEDED = [11, 0];
const ICMP_ERRORS = [3, 4, 5, 11, 12];
/** Other losses are silent, as they are on a real radio. */
const ERROR_FOR: Readonly<Record<string, number[]>> = {
  'no-route': HOST_UNREACHABLE,
  'buffer-timeout': HOST_UNREACHABLE,
  'no-neighbor-in-direction': HOST_UNREACHABLE,
  'hop-limit': TIME_EXCEEDED,
};

export interface GatewayEnds {
  readonly id: Address;
  toPrograms(packet: Buffer): void;
  toNetwork(destination: Address, packet: Buffer, hopLimit: number): void;
}

/** Carries programs' IPv4 packets as a node's data, and makes each hop look like an IP router. */
export class IpGateway implements Gateway {
  constructor(private readonly ends: GatewayEnds) {}

  /** Takes a packet from a program. Broadcasts, multicast and IPv6 are not carried. */
  send(bytes: Uint8Array): void {
    const packet = parse(bytes);
    const destination = packet && nodeAt(packet.to);
    if (packet && destination !== undefined) this.ends.toNetwork(destination, packet.bytes, packet.bytes[TTL] || 1);
  }

  receive({ payload, hops }: Data): void {
    const packet = parse(payload);
    // A host that forwards would otherwise pass it on to a real network.
    if (packet?.to !== ipOf(this.ends.id)) return;
    const { bytes, headerBytes } = packet;
    bytes[TTL] = Math.max(1, bytes[TTL]! - Math.max(0, hops - 1));
    setChecksum(bytes.subarray(0, headerBytes), 10);
    this.ends.toPrograms(bytes);
  }

  undeliverable({ payload, source }: Data, reason: string): void {
    const { id } = this.ends;
    const packet = parse(payload);
    if (!packet || !Object.hasOwn(ERROR_FOR, reason) || !mayCauseError(packet)) return;
    const quoted = packet.bytes.subarray(0, packet.headerBytes + 8);
    const icmp = Buffer.concat([Buffer.from(ERROR_FOR[reason]!), Buffer.alloc(6), quoted]);
    setChecksum(icmp, 2);
    if (source === id) this.ends.toPrograms(ipPacket(LOCAL_ROUTER, packet.from, IpProtocol.icmp, icmp));
    else this.ends.toNetwork(source, ipPacket(ipOf(id), packet.from, IpProtocol.icmp, icmp), 0);
  }
}

interface Parsed {
  /** A copy, which may be changed. */
  readonly bytes: Buffer;
  readonly headerBytes: number;
  readonly from: Ip;
  readonly to: Ip;
}

function parse(original: Uint8Array): Parsed | undefined {
  const bytes = Buffer.from(original);
  const [first = 0] = bytes;
  const headerBytes = 4 * (first & 0xf);
  if (first >> 4 !== 4 || headerBytes < HEADER_BYTES || bytes.length < headerBytes) return undefined;
  return { bytes, headerBytes, from: bytes.readUInt32BE(12), to: bytes.readUInt32BE(16) };
}

/** RFC 1122, 3.2.2: no error about an error, or about a fragment other than the first. */
function mayCauseError({ bytes, headerBytes }: Parsed): boolean {
  const isLaterFragment = (bytes.readUInt16BE(6) & 0x1fff) !== 0;
  return !isLaterFragment && !(bytes[9] === IpProtocol.icmp && ICMP_ERRORS.includes(bytes[headerBytes] ?? 0));
}
