import { expect, test } from 'vitest';
import { formatIp, ipOf, ipPacket, parseIp, setChecksum } from '../../../core/ipv4.js';
import { Random } from '../../../core/random.js';
import { IpGateway } from '../../../daemon/io/ip-gateway.js';
import { mutate } from '../../support/mutate.js';

function gatewayAt(id: number) {
  const local: Buffer[] = [];
  const sent: [number, Buffer, number][] = [];
  const gateway = new IpGateway({
    id,
    toPrograms: (packet) => local.push(packet),
    toNetwork: (...all) => sent.push(all),
  });
  return { gateway, local, sent };
}
const udp = (to = ipOf(3)) => ipPacket(ipOf(0), to, 17, Buffer.alloc(30, 7));
const data = (payload: Buffer, hops = 1) => ({ payload, source: 0, hops }) as any;
const describeIcmp = (packet: Buffer) => `${formatIp(packet.readUInt32BE(12))} ${packet[20]}/${packet[21]}`;

test('the checksum of a known header is b861', () => {
  const header = Buffer.from('450000730000400040110000c0a80001c0a800c7', 'hex');
  setChecksum(header, 10);
  expect(header.toString('hex', 10, 12)).toBe('b861');
});

test("a program's packet goes to the node at its address, with its TTL as the hop limit", () => {
  const { gateway, sent } = gatewayAt(0);
  for (const to of ['10.77.1.0', '10.77.255.255', '224.0.0.1']) gateway.send(udp(parseIp(to)));
  expect(sent.map(([to, , hopLimit]) => [to, hopLimit])).toEqual([[255, 64]]);
});

test('each relay takes one from the TTL, and only packets for this node are handed over', () => {
  const { gateway, local } = gatewayAt(3);
  gateway.receive(data(udp(), 3));
  gateway.receive(data(udp(parseIp('192.0.2.1'))));
  expect(local.map((packet) => packet[8])).toEqual([62]);
});

test('a spent TTL and a missing route get ICMP errors; radio loss and errors themselves do not', () => {
  const [source, relay] = [gatewayAt(0), gatewayAt(1)];
  source.gateway.undeliverable(data(udp()), 'no-route');
  relay.gateway.undeliverable(data(udp()), 'hop-limit');
  relay.gateway.undeliverable(data(udp()), 'link-failure');
  relay.gateway.undeliverable(data(source.local[0]), 'no-route');
  expect(source.local.map(describeIcmp)).toEqual(['10.77.255.254 3/1']);
  expect(relay.sent.map(([to, packet]) => [to, describeIcmp(packet)])).toEqual([[0, '10.77.0.2 11/0']]);
  expect(source.local[0].subarray(28)).toEqual(udp().subarray(0, 28));
});

test('damaged packets never throw, and never pass for another address', () => {
  const { gateway, local } = gatewayAt(3);
  const random = new Random(1, 'ip');
  for (let round = 0; round < 5000; round++) {
    const packet = mutate(udp(), random);
    gateway.send(packet);
    gateway.receive(data(packet));
    gateway.undeliverable(data(packet), 'hop-limit');
  }
  expect(new Set(local.map((packet) => packet.readUInt32BE(16)))).toEqual(new Set([ipOf(3)]));
});
