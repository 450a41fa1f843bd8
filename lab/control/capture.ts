import type { RunError } from '../../core/run-error.js';
import { toSeconds } from '../../core/time.js';
import { PCAP_HEADER, pcapRecord } from '../../emulator/io/pcap.js';
import type { Attachment } from '../clocks/run.js';
import { Journal } from '../files/journal.js';

/** Writes every frame that a node hands to its radio, which is also when the summary counts it, to a pcap file. */
export function capture(file: string, failed: (error: RunError) => void): Attachment {
  return ({ world }) => {
    const aftermath = (): string => `The capture stops at ${toSeconds(world.now).toFixed(1)} s.`;
    const journal = new Journal(file, { kind: 'capture', signature: PCAP_HEADER, aftermath, failed });
    journal.append(PCAP_HEADER);
    world.observe({ queued: (frame) => journal.append(pcapRecord(world.now, frame)) });
    return () => journal.close();
  };
}
