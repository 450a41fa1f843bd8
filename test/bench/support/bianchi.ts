// Bianchi, "Performance Analysis of the IEEE 802.11 Distributed Coordination Function", with a limit on attempts.
// The constants are the standard's, written out again so that a slip in the channel's own would show.
const SLOT_US = 20;
const WINDOWS = [32, 64, 128, 256, 512, 1024, 1024];
/** SIFS, an ACK at 1 Mb/s and DIFS. After a collision, EIFS is just as long. */
const AFTER_FRAME_US = 10 + 304 + 50;

/** Saturation goodput in kb/s of stations that all hear each other, at 2 Mb/s without RTS/CTS. */
export function bianchiKbps(stations: number, payloadBytes: number, frameBytes: number): number {
  let sendChance = 0;
  for (let round = 0; round < 1000; round++) {
    const collisionChance = 1 - (1 - sendChance) ** (stations - 1);
    const attempts = WINDOWS.reduce((sum, _, stage) => sum + collisionChance ** stage, 0);
    const slots = WINDOWS.reduce((sum, window, stage) => sum + (collisionChance ** stage * (window + 1)) / 2, 0);
    sendChance += 0.1 * (attempts / slots - sendChance);
  }
  const idleChance = (1 - sendChance) ** stations;
  const successChance = stations * sendChance * (1 - sendChance) ** (stations - 1);
  const busyUs = 192 + 4 * frameBytes + AFTER_FRAME_US;
  return (1000 * successChance * 8 * payloadBytes) / (idleChance * SLOT_US + (1 - idleChance) * busyUs);
}
