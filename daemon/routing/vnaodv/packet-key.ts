import type { Data } from '../../../proto/messages.js';

/** One number that names a data packet. */
export function packetKey({ source, id }: Data): number {
  return source * 2 ** 32 + id;
}
