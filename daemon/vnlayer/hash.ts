/** Folds a number into a 32-bit hash. */
export function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1) + 1;
  return (product ^ (product >>> 15)) >>> 0;
}

export function hashOf(values: Iterable<number>): number {
  let hash = 0;
  for (const value of values) hash = mix(hash, value);
  return hash;
}
