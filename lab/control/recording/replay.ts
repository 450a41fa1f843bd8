import { printable } from '../../../emulator/control/text.js';
import { serve, type ServeOptions } from '../serve.js';
import { Player } from './player.js';
import type { Recording } from './recording.js';

export function describeRecording(recording: Recording): string {
  const { scenario, ids, protocol, clock, replay } = recording.info;
  const [totals] = recording.latest('statistics', replay.end, 1);
  const parts = [`${ids.length} nodes`, protocol, `${clock} clock`, `${replay.end.toFixed(1)} s`];
  if (totals) parts.push(`${totals.delivered} of ${totals.sent} packets delivered`);
  return printable(`${scenario}: ${parts.join(', ')}${replay.cut ? '; the file was cut short there' : ''}`);
}

/** Serves a recording until the signal is aborted. */
export async function replay(recording: Recording, options: ServeOptions, signal: AbortSignal): Promise<void> {
  let fail!: (error: unknown) => void;
  const finished = new Promise((resolve, reject) => {
    fail = reject;
    signal.addEventListener('abort', resolve);
  });
  const close = await serve((broadcaster) => new Player(recording, broadcaster, fail), options);
  await finished.finally(close);
}
