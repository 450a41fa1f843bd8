import { MAX_NODE_ID, type Address } from '../../../core/address.js';
import type { Data } from '../../../proto/messages.js';

/** The neighbours with which one data packet has been exchanged. */
export interface Journey {
  readonly cameFrom: Set<Address>;
  readonly sentTo: Set<Address>;
}

/** Several times what the interface queue holds, so that a packet is still known when it fails or returns. */
const REMEMBERED_PACKETS = 256;

/** What this node has done with its latest data packets. */
export class Journeys {
  private readonly byPacket = new Map<number, Journey>();

  of({ source, id }: Data): Journey {
    const key = id * (MAX_NODE_ID + 1) + source;
    let journey = this.byPacket.get(key);
    if (!journey) {
      if (this.byPacket.size >= REMEMBERED_PACKETS) this.byPacket.delete(this.byPacket.keys().next().value!);
      this.byPacket.set(key, (journey = { cameFrom: new Set(), sentTo: new Set() }));
    }
    return journey;
  }
}
