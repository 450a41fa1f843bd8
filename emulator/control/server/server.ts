import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, STATUS_CODES, type IncomingMessage, type Server } from 'node:http';
import { isIPv6, type AddressInfo } from 'node:net';
import type { Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { WebSocketServer } from 'ws';
import { messageOf, RunError } from '../../../core/run-error.js';
import { Access, isLoopback, type Refusal } from './access.js';
import { DEFAULT_PORT, type ServerAddress } from './address.js';
import { Broadcaster } from './broadcaster.js';
import { pathOf, servePage } from './page.js';
import { Session, SESSION_LIMITS } from './session.js';
import type { Subject } from './subject.js';

const FLUSH_MS = 100;
const MAX_CLIENTS = 64;
const MAX_CONNECTIONS = 256;
/** Ports tried from the default upwards, before any free one is taken. */
const PORTS_TRIED = 10;
/** How long clients have to read their last messages. */
const GOODBYE_MS = 500;

export interface ServerOptions {
  /** By default 127.0.0.1. Any address beyond loopback needs a token, which is made up if none is given. */
  readonly host?: string | undefined;
  /** By default the first free one from DEFAULT_PORT. 0 is any free one. */
  readonly port?: number | undefined;
  readonly token?: string | undefined;
}

/** Serves the page, and the control API at /control. */
export class ControlServer {
  private readonly http: Server;
  private readonly sockets = new WebSocketServer({
    noServer: true,
    maxPayload: SESSION_LIMITS.frameBytes,
    autoPong: false,
    // One message in each turn of the event loop, so that a flood cannot hold up the run.
    allowSynchronousEvents: false,
  });
  private readonly broadcaster = new Broadcaster((topics) => this.subject.follow(topics));
  readonly subject: Subject;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    createSubject: (broadcaster: Broadcaster) => Subject,
    private readonly pageFolder: string,
  ) {
    this.subject = createSubject(this.broadcaster);
    this.http = createServer();
    this.http.maxConnections = MAX_CONNECTIONS;
  }

  async listen({ host, port, token }: ServerOptions): Promise<ServerAddress> {
    const bound = await this.bind(host || '127.0.0.1', port);
    const isLocal = isLoopback(bound.address);
    const required = token || (isLocal ? undefined : randomBytes(16).toString('hex'));
    const access = new Access(isLocal, required);
    this.http.on('request', (request, response) => void servePage(request, response, this.pageFolder, access));
    this.http.on('upgrade', (request, socket, head) => this.upgrade(request, socket, head, access));
    // A connection that could not be accepted is no reason to end a run.
    this.http.on('error', () => {});
    this.timer = setInterval(() => {
      this.subject.tick();
      setImmediate(() => this.broadcaster.flush());
    }, FLUSH_MS);
    const isEverywhere = bound.address === '0.0.0.0' || bound.address === '::';
    const name = isEverywhere ? '127.0.0.1' : isIPv6(bound.address) ? `[${bound.address}]` : bound.address;
    return { host: name, port: bound.port, token: required };
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    this.subject.end();
    this.broadcaster.flush();
    // The answer to "stop" is still on its way out.
    await nextTurn();
    const closed = new Promise((resolve) => this.http.close(resolve));
    for (const client of this.sockets.clients) client.close(1001, 'the run has ended');
    this.http.closeAllConnections();
    const deadline = setTimeout(() => this.sockets.clients.forEach((client) => client.terminate()), GOODBYE_MS);
    await closed;
    clearTimeout(deadline);
  }

  private async bind(host: string, port: number | undefined): Promise<AddressInfo> {
    const ports = port === undefined ? [...Array(PORTS_TRIED).keys()].map((step) => DEFAULT_PORT + step) : [];
    for (let next = ports.shift(); ; next = ports.shift()) {
      try {
        await once(this.http.listen(next ?? port ?? 0, host.replace(/^\[|\]$/g, '')), 'listening');
        return this.http.address() as AddressInfo;
      } catch (error) {
        const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
        if (isTaken && next !== undefined) continue;
        throw new RunError(
          isTaken
            ? `port ${port} is in use\n  Choose another with --port, or leave the flag out to take a free one.`
            : `cannot serve the monitor on ${host}: ${messageOf(error)}`,
        );
      }
    }
  }

  private upgrade(request: IncomingMessage, socket: Duplex, head: Buffer, access: Access): void {
    const refusal = access.checkSite(request) ?? access.checkToken(request) ?? this.checkDoor(request);
    if (!refusal) {
      return this.sockets.handleUpgrade(request, socket, head, (ws) => new Session(ws, this.subject, this.broadcaster));
    }
    const { status, reason } = refusal;
    const headers = `Connection: close\r\nContent-Type: text/plain\r\nContent-Length: ${reason.length}`;
    socket.on('error', () => {});
    socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${headers}\r\n\r\n${reason}`, () => socket.destroy());
  }

  private checkDoor(request: IncomingMessage): Refusal | undefined {
    if (pathOf(request) !== '/control') return { status: 404, reason: 'the control API is at /control' };
    if (this.sockets.clients.size < MAX_CLIENTS) return undefined;
    return { status: 503, reason: `${MAX_CLIENTS} clients are attached, which is the limit` };
  }
}
