import { InputError } from '../../core/input-error.js';
import { NEVER } from '../../core/time.js';
import { AirSocket } from '../../emulator/io/air-socket.js';
import { DEFAULT_AIR, type AirAddress } from '../../proto/air.js';
import type { Summary } from '../metrics/summary.js';
import type { Scenario } from '../scenario/scenario.js';
import type { LiveSettings } from './live-run.js';
import { LockstepRun } from './lockstep.js';
import { RealRun } from './real.js';
import type { RunOptions } from './run.js';

export interface LiveOptions extends RunOptions, Partial<LiveSettings> {
  readonly clock?: 'real' | 'lockstep' | undefined;
  /** By default on loopback, with a port chosen for the run. */
  readonly air?: Partial<AirAddress> | undefined;
  /** Called when the emulator is ready for nodes. */
  readonly listening?: ((air: AirAddress) => void) | undefined;
}

/** Runs a scenario with one process for each node. */
export async function runLive(scenario: Scenario, options: LiveOptions = {}): Promise<Summary> {
  const { clock = 'real', launch = true, notify = () => {} } = options;
  const isPaced = clock === 'real' || scenario.duration === NEVER;
  const { speed = isPaced ? 1 : Infinity } = options;
  if (!(speed > 0) || (clock === 'real' && speed === Infinity)) {
    throw new InputError({ cause: `the speed must be a number above 0, not ${speed}` });
  }
  if (options.tun && clock === 'lockstep') {
    throw new InputError({ cause: '--tun needs the real clock, because other programs cannot be held in lockstep' });
  }
  const socket = await AirSocket.open({ ...DEFAULT_AIR, port: 0, ...options.air });
  try {
    const unicast = options.unicast === true || socket.multicastFailure !== undefined;
    if (unicast && !options.unicast) notify(describeFallback(socket, launch));
    const settings: LiveSettings = {
      speed,
      launch,
      unicast,
      notify,
      tun: options.tun ?? false,
      secret: options.secret,
      joinTimeout: options.joinTimeout ?? 30,
      // Where a death is seen at once, or ends the run, there is no hurry to infer it from silence.
      nodeTimeout: options.nodeTimeout ?? (launch || clock === 'lockstep' ? 30 : 4),
      settle: launch || clock === 'lockstep' ? Infinity : (options.settle ?? 10),
      logLevel: options.logLevel ?? 'warn',
    };
    options.listening?.(socket.air);
    return await new (clock === 'real' ? RealRun : LockstepRun)(scenario, socket, settings).execute(options);
  } finally {
    await socket.close();
  }
}

function describeFallback({ multicastFailure, air }: AirSocket, launch: boolean): string {
  const remedy = launch ? 'the nodes will use unicast' : `start the nodes with --emulator HOST:${air.port}`;
  return `multicast does not work on this host (${multicastFailure}); ${remedy}`;
}
