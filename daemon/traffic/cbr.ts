import type { Random } from '../../core/random.js';
import { SECOND } from '../../core/time.js';
import type { Flow } from '../../proto/messages.js';
import type { Sender, TrafficHost } from './host.js';

/** Sends packets of one size at one rate. After a restart it takes up the same schedule. */
export function startCbr(host: TrafficHost, flow: Flow, random: Random): Sender {
  const gap = SECOND / flow.rate;
  const contents = { flow: flow.id, payload: new Uint8Array(flow.bytes) };
  // Times come from the index, so that rounding to microseconds does not add up.
  let index = Math.max(0, Math.ceil((host.now - flow.start) / gap));
  let drift = 0;

  const schedule = (): void => {
    const at = Math.round(flow.start + (index + drift) * gap);
    if (at < flow.stop && (flow.maxPackets === 0 || index < flow.maxPackets)) timer.set(at);
  };
  const timer = host.timer(() => {
    host.originate(flow.destination, contents);
    index++;
    if (flow.jitter > 0) drift += random.between(-flow.jitter, flow.jitter);
    schedule();
  });
  schedule();
  return { stop: () => timer.cancel() };
}
