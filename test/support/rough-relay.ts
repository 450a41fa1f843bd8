import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { Random } from '../../core/random.js';
import { Tally } from '../../core/tally.js';
import { enlargeBuffers, LOOPBACK } from '../../proto/air.js';

const HARMS = ['lost', 'repeated', 'garbled', 'truncated'] as const;

function open() {
  const socket = createSocket('udp4').bind(0, LOOPBACK);
  return socket.on('listening', () => enlargeBuffers(socket));
}

/** Stands on loopback between nodes and an emulator, and harms a share of the datagrams in both directions. */
export async function roughRelay(emulatorPort: number, share: number) {
  const random = new Random(1, 'relay');
  const harmed = new Tally();
  const front = open();
  const backs = new Map<number, Socket>();
  await once(front, 'listening');

  function pass(datagram: Buffer, socket: Socket, port: number) {
    const pick = (count: number) => Math.floor(random.next() * count);
    const harm = random.next() < share ? HARMS[pick(HARMS.length)] : undefined;
    if (harm) harmed.add(harm);
    if (harm === 'garbled') datagram[pick(datagram.length)] ^= 1 + pick(255);
    const bytes = harm === 'truncated' ? datagram.subarray(0, pick(datagram.length)) : datagram;
    if (harm !== 'lost') socket.send(bytes, port, LOOPBACK);
    if (harm === 'repeated') socket.send(bytes, port, LOOPBACK);
  }

  front.on('message', (datagram, { port }) => {
    if (!backs.has(port)) {
      const back = open().on('message', (answer) => pass(answer, front, port));
      backs.set(port, back);
    }
    pass(datagram, backs.get(port)!, emulatorPort);
  });
  const close = () => [front, ...backs.values()].forEach((socket) => socket.close());
  return { port: front.address().port, harmed, close };
}
