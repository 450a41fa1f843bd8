import { RunError } from '../../core/run-error.js';
import { Farewell, type Envelope, type Welcome } from '../../proto/envelope.js';
import type { Link } from '../../proto/link.js';
import { loadProtocol } from '../routing/registry.js';
import { Connection, type ConnectionListener, type Identity } from './connection.js';
import { Driver } from './driver.js';
import { createLog, type Log, type LogLevel } from './log.js';
import { Uplink, type UplinkOptions } from './uplink.js';

export interface DaemonOptions extends UplinkOptions, Identity {
  /** The user's protocol module. A node never loads a file at the emulator's word. */
  readonly module?: string | undefined;
  readonly logLevel: LogLevel;
}

export type Ending = 'finished' | 'killed' | 'interrupted';

/** Is one node, of one emulator after another, until a scenario finishes or `signal` aborts. */
export async function runDaemon(options: DaemonOptions, signal?: AbortSignal): Promise<Ending> {
  const log = createLog(options.logLevel);
  const uplink = await Uplink.open(options, log);
  let connection: Connection | undefined;
  try {
    return await new Promise<Ending>((end, fail) => {
      connection = new Connection(uplink, options, new Membership(options, log, end, fail), log);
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

  constructor(
    private readonly options: DaemonOptions,
    private readonly log: Log,
    private readonly end: (ending: Ending) => void,
    private readonly fail: (error: unknown) => void,
  ) {}

  admitted(welcome: Welcome, link: Link): void {
    this.driver = undefined;
    this.prepare(welcome, link, (this.backlog = [])).catch(this.fail);
  }

  delivered(envelope: Envelope): void {
    if (this.driver) this.driver.handle(envelope);
    else this.backlog.push(envelope);
  }

  dismissed(reason: Farewell): void {
    this.driver = undefined;
    if (reason === Farewell.LEAVING) this.log('info', 'the emulator has stopped; waiting for another');
    else this.end(reason === Farewell.KILLED ? 'killed' : 'finished');
  }

  private async prepare({ protocol: name, custom, lockstep }: Welcome, link: Link, backlog: Envelope[]): Promise<void> {
    const { module } = this.options;
    if (custom && module === undefined) {
      throw new RunError(`the scenario's protocol, ${name}, is in a module of its own: pass it with --module FILE`);
    }
    const protocol = await loadProtocol({ name, module: custom ? module : undefined });
    if (backlog !== this.backlog) return;
    this.driver = new Driver({ protocol, link, lockstep });
    for (const envelope of backlog.splice(0)) this.driver.handle(envelope);
  }
}
