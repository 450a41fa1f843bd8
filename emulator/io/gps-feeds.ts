import { once } from 'node:events';
import { createServer, type Server, type Socket } from 'node:net';
import type { Address } from '../../core/address.js';
import { InputError } from '../../core/input-error.js';
import { messageOf, RunError } from '../../core/run-error.js';
import { seconds, toMillis } from '../../core/time.js';
import type { World } from '../world.js';
import { nmeaSentences } from './nmea.js';

const MAX_CLIENTS = 16;
/** A client that does not read misses fixes, as it would on a serial line. */
const MAX_UNREAD_BYTES = 1 << 16;

/** Serves node N's fixes as NMEA on TCP port `firstPort` + N. Returns the function that closes the feeds. */
export async function serveGps(world: World, host: string, firstPort: number): Promise<() => void> {
  const lastPort = firstPort + Math.max(...world.ids);
  if (lastPort > 65_535) {
    throw new InputError({ cause: `the last node's GPS feed would be on port ${lastPort}: lower --nmea-port` });
  }
  const servers: Server[] = [];
  const clients = new Map<Socket, Address>();
  const close = (): void => {
    for (const server of servers) server.close();
    for (const client of clients.keys()) client.destroy();
  };
  for (const id of world.ids) {
    const server = createServer({ noDelay: true }, (client) => {
      clients.set(client, id);
      // gpsd probes a receiver with commands, which are read and ignored.
      client.resume().on('close', () => clients.delete(client));
      client.on('error', () => client.destroy());
    });
    server.maxConnections = MAX_CLIENTS;
    servers.push(server);
    await once(server.listen(firstPort + id, host), 'listening').catch((error: unknown) => {
      close();
      throw new RunError(`cannot serve the GPS feed of node ${id}: ${messageOf(error)}`);
    });
  }
  sendFixes(world, clients);
  return close;
}

/** The feeds' date starts at the host's, and then follows the scenario's clock. */
function sendFixes(world: World, clients: ReadonlyMap<Socket, Address>): void {
  const { gps } = world.config;
  const startMs = 1000 * Math.floor(Date.now() / 1000);
  const timer = world.queue.after(0, () => {
    const date = new Date(startMs + toMillis(world.now));
    for (const [client, id] of clients) {
      if (client.writableLength < MAX_UNREAD_BYTES)
        client.write(nmeaSentences(world.gps.fix(id, world.now), gps, date));
    }
    timer.set(world.now + seconds(1 / gps.rate));
  });
}
