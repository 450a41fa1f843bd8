import { hostname } from 'node:os';
import { resolve } from 'node:path';
import { InvalidArgumentError, Option, type Command } from 'commander';
import { MAX_NODE_ID } from '../../core/address.js';
import type { LogLevel } from '../../daemon/io/log.js';
import { DEFAULT_AIR } from '../../proto/air.js';
import { addAirOptions, airOf, logLevelOption, secretOf, type AirFlags } from './air-options.js';
import { interruption } from './conduct.js';
import { showHealth } from './health.js';
import { wholeNumber } from './options.js';

/** What a shell reports for SIGKILL, which the first process of a container cannot send to itself. */
const EXIT_KILLED = 137;

interface Flags extends AirFlags {
  readonly emulator?: { host: string; port: number };
  readonly id?: number;
  readonly perHost?: boolean;
  readonly module?: string;
  readonly tun?: boolean;
  readonly logLevel: LogLevel;
}

export function register(program: Command): void {
  const command = program
    .command('node')
    .description('run one node; it joins an emulator and is given its id and configuration')
    .addOption(
      new Option('--emulator <host:port>', 'transmit by unicast, for networks with no multicast')
        .argParser(hostAndPort)
        .env('MANET_EMULATOR'),
    )
    .option('--id <n>', 'ask for this id', wholeNumber(0, MAX_NODE_ID))
    .option('--per-host', 'this is the only node of its host name, as in a container: a restart keeps its id')
    .option('--tun', "make a TUN device with the node's address, for other programs (Linux)")
    .option('--module <file>', "the module that holds the scenario's protocol, if it is your own")
    .addOption(logLevelOption('what to log to stderr, as JSON lines', 'info'));
  addAirOptions(command, DEFAULT_AIR.port);
  command.action(execute);
}

async function execute(flags: Flags): Promise<void> {
  const { runDaemon } = await import('../../daemon/io/daemon.js');
  const { emulator, id, logLevel } = flags;
  const name = flags.perHost ? hostname() : `${hostname()}:${process.pid}`;
  const module = flags.module === undefined ? undefined : resolve(flags.module);
  const options = {
    air: airOf(flags),
    secret: secretOf(flags),
    emulator,
    id,
    name,
    module,
    logLevel,
    alive: showHealth,
  };
  if ((await runDaemon({ ...options, tun: flags.tun ? 'shared' : undefined }, interruption())) === 'killed')
    process.exit(EXIT_KILLED);
}

function hostAndPort(text: string): { host: string; port: number } {
  const [, host, digits = DEFAULT_AIR.port] = /^([\w.-]+)(?::(\d+))?$/.exec(text) ?? [];
  const port = Number(digits);
  if (host !== undefined && port > 0 && port <= 65_535) return { host, port };
  throw new InvalidArgumentError(
    `Expected a host name or IPv4 address and a port, such as emulator:${DEFAULT_AIR.port}.`,
  );
}
