/** Sequence numbers are unsigned 32-bit values that wrap, and are compared by their signed difference (RFC 3561, 6.1). */
export function nextSequence(sequence: number): number {
  return (sequence + 1) >>> 0;
}

export function isNewer(a: number, b: number): boolean {
  return ((a - b) | 0) > 0;
}

export function newest(a: number, b: number): number {
  return isNewer(b, a) ? b : a;
}
