import type { Random } from '../../core/random.js';

const EDGES = [0, 1, 0x7f, 0x80, 0xff];

/** A copy of the bytes with one kind of damage. */
export function mutate(bytes: Uint8Array, random: Random): Buffer {
  const at = random.below(bytes.length || 1);
  const noise = (length: number) => Buffer.from(Array.from({ length }, () => random.below(256)));
  const splice = (removed: number, added: Uint8Array) =>
    Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]);
  const damages = [
    () => splice(1, noise(1)),
    () => splice(1, Buffer.of(EDGES[random.below(EDGES.length)])),
    () => splice(1, Buffer.of(0xff, 0xff, 0xff, 0xff, 0x0f)),
    () => splice(4, noise(4)),
    () => splice(0, noise(1 + random.below(8))),
    () => splice(Infinity, noise(0)),
    () => noise(random.below(64)),
  ];
  return damages[random.below(damages.length)]();
}
