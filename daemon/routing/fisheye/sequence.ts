export function isNewer(a: number, b: number): boolean {
  return ((a - b) | 0) > 0;
}
