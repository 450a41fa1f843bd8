import type { Address } from '../../core/address.js';
import { formatIp, ipOf } from '../../core/ipv4.js';
import { RunError } from '../../core/run-error.js';
import { Farewell, type Envelope, type Welcome } from '../../proto/envelope.js';
import type { Link } from '../../proto/link.js';
import { loadProtocol } from '../routing/registry.js';
import { Connection, type ConnectionListener, type Identity } from './connection.js';
import { Driver } from './driver.js';
import { IpGateway } from './ip-gateway.js';
import { createLog, type Log, type LogLevel } from './log.js';
import { rehearse } from './rehearsal.js';
import type { TunDevice } from './tun-device.js';
import { Uplink, type UplinkOptions } from './uplink.js';

export interface DaemonOptions extends UplinkOptions, Identity {
  /** The user's protocol module. A node never loads a file at the emulator's word. */
  readonly module?: string | undefined;
  readonly logLevel: LogLevel;
  /** Make a TUN device, in the network namespace of the process or in a new one. */
  readonly tun?: 'shared' | 'isolated' | undefined;
  /** Called about once a second while the node is a member of a run. */
  readonly alive?: (() => void) | undefined;
}

export type Ending = 'finished' | 'killed' | 'interrupted';

/** Is one node, of one emulator after another, until a scenario finishes or `signal` aborts. */
export async function runDaemon(options: DaemonOptions, signal?: AbortSignal): Promise<Ending> {
  const log = createLog(options.logLevel);
  const uplink = await Uplink.open(options, log);
  let connection: Connection | undefined;
  let device: TunDevice | undefined;
  try {
    if (options.tun) device = new (await import('./tun-device.js')).TunDevice(options.tun === 'isolated');
    return await new Promise<Ending>((end, fail) => {
      connection = new Connection(uplink, options, new Membership(options, device, log, end, fail), log);
      uplink.listen((datagram) => {
        try {
          connection?.receive(datagram);
        } catch (error) {
          fail(error);
        }
      });
      signal?.addEventListener('abort', () => end('interrupted'));
      if (signal?.aborted) end('interrupted');
      connection.join();
    });
  } finally {
    device?.close();
    connection?.leave();
    const refused = connection?.refused.toObject();
    connection = undefined;
    log('info', 'stopping', { refused });
    await uplink.close();
  }
}

/** What the daemon does as a member of a run. */
class Membership implements ConnectionListener {
  private driver: Driver | undefined;
  /** Inputs that came while the protocol was loading. */
  private backlog: Envelope[] = [];
  private gateway: IpGateway | undefined;

  constructor(
    private readonly options: DaemonOptions,
    private readonly device: TunDevice | undefined,
    private readonly log: Log,
    private readonly end: (ending: Ending) => void,
    private readonly fail: (error: unknown) => void,
  ) {
    device?.listen((packet) => this.gateway?.send(packet), fail);
  }

  admitted(welcome: Welcome, link: Link): void {
    this.driver = undefined;
    this.prepare(welcome, link, (this.backlog = [])).catch(this.fail);
  }

  delivered(envelope: Envelope): void {
    if (this.driver) this.driver.handle(envelope);
    else this.backlog.push(envelope);
  }

  heard(): void {
    this.options.alive?.();
  }

  dismissed(reason: Farewell): void {
    this.driver = undefined;
    if (reason === Farewell.LEAVING) this.log('info', 'the emulator has stopped; waiting for another');
    else this.end(reason === Farewell.KILLED ? 'killed' : 'finished');
  }

  private async prepare(welcome: Welcome, link: Link, backlog: Envelope[]): Promise<void> {
    const { id, protocol: name, custom, lockstep } = welcome;
    const { module } = this.options;
    if (custom && module === undefined) {
      throw new RunError(`the scenario's protocol, ${name}, is in a module of its own: pass it with --module FILE`);
    }
    if (this.device && lockstep) throw new RunError('--tun needs the real clock, and this emulator is in lockstep');
    const protocol = await loadProtocol({ name, module: custom ? module : undefined });
    if (backlog !== this.backlog) return;
    this.gateway = this.device && this.openGateway(this.device, id);
    // Only the real clock suffers from lag, and a user's protocol may have effects that a rehearsal would repeat.
    const beforeFirstBoot = lockstep || custom ? undefined : rehearse.bind(undefined, protocol);
    this.driver = new Driver({ protocol, link, lockstep, beforeFirstBoot, gateway: this.gateway });
    for (const envelope of backlog.splice(0)) this.driver.handle(envelope);
  }

  private openGateway(device: TunDevice, id: Address): IpGateway {
    device.setAddress(ipOf(id));
    this.log('info', `programs reach the network as ${formatIp(ipOf(id))}`);
    return new IpGateway({
      id,
      toPrograms: (packet) => device.write(packet),
      toNetwork: (destination, packet, hopLimit) => this.driver?.offer(destination, packet, hopLimit),
    });
  }
}
