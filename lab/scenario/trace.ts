import type { Address } from '../../core/address.js';
import { parseActivity } from '../../emulator/mobility/traces/activity.js';
import { parseTrace } from '../../emulator/mobility/traces/detect.js';
import type { Switch, Trace } from '../../emulator/mobility/traces/trace.js';
import { instantOf, type Pace } from '../../emulator/mobility/waypoints.js';
import type { SourceDocument } from './document.js';
import type { ModelInput } from './mobility-schema.js';
import type { NamedFiles } from './named-files.js';
import type { TimedCommand } from './scenario.js';

export interface LoadedTrace extends Trace {
  /** The commands that switch nodes on as they enter and off as they leave. */
  readonly commands: readonly (TimedCommand & { readonly id: Address })[];
}

export async function loadTrace(
  document: SourceDocument,
  mobility: ModelInput<'trace'>,
  files: NamedFiles,
): Promise<LoadedTrace> {
  const { file, activity, offset, absent } = mobility;
  if (activity && absent) document.fail(['mobility', 'absent'], 'absent cannot be given with an activity file');
  const trace = await files.parse(['mobility', 'file'], file, (lines) => parseTrace(lines, mobility));

  let switches: readonly Switch[] = [];
  if (activity) {
    switches = await files.parse(['mobility', 'activity'], activity, (lines) => parseActivity(lines, trace));
  } else if (absent === 'switched-off') {
    switches = trace.presence ?? document.fail(['mobility', 'absent'], "only SUMO's traces show when a node is absent");
  } else if (!absent && trace.presence?.some(({ time, isOn }) => time > 0 || !isOn)) {
    document.warn(
      ['mobility', 'file'],
      'vehicles that have not yet entered, or have left, are parked with their radios on',
      'Set mobility.absent to switched-off or parked to decide, or name the activity file in mobility.activity.',
    );
  }

  const origin = document.originOf(['mobility', activity ? 'activity' : 'absent']);
  const commands = changesOf(switches, mobility).map(({ at, id, isOn }) => ({
    at,
    id,
    origin,
    command: `node ${isOn ? 'start' : 'stop'} ${id}`,
  }));
  return { ...trace, waypoints: offset ? shift(trace.waypoints, offset) : trace.waypoints, commands };
}

/** The switches that change something, in the scenario's time. Every node begins on. */
function changesOf(switches: readonly Switch[], pace: Pace): { at: number; id: Address; isOn: boolean }[] {
  const states = new Map<Address, Map<number, boolean>>();
  for (const { time, id, isOn } of switches.toSorted((a, b) => a.time - b.time)) {
    if (!states.has(id)) states.set(id, new Map([[0, !isOn]]));
    states.get(id)!.set(Math.max(0, instantOf(time, pace)), isOn);
  }
  return [...states].flatMap(([id, byInstant]) =>
    [...byInstant]
      .filter(([, isOn], index, all) => isOn !== (all[index - 1]?.[1] ?? true))
      .map(([at, isOn]) => ({ at, id, isOn })),
  );
}

function shift(waypoints: Trace['waypoints'], [dx, dy]: readonly [number, number]): Trace['waypoints'] {
  return new Map(
    [...waypoints].map(([id, path]) => [id, path.map(({ time, x, y }) => ({ time, x: x + dx, y: y + dy }))]),
  );
}
