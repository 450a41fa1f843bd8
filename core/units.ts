/** For each base unit: what it measures, an example, and the size of each unit that converts to it. */
const DIMENSIONS = {
  s: ['a time', '10, 40ms or 5min', { s: 1, sec: 1, ms: 1e-3, us: 1e-6, µs: 1e-6, μs: 1e-6, min: 60, h: 3600 }],
  m: ['a length', '250, 250m or 1.5km', { m: 1, km: 1e3, cm: 0.01, ft: 0.3048, mi: 1609.344 }],
  'm/s': ['a speed', '10, 10m/s or 36km/h', { 'm/s': 1, 'km/h': 1 / 3.6, kph: 1 / 3.6, mph: 0.44704, kn: 1852 / 3600 }],
  bps: [
    'a bit rate',
    '2000000, 2Mbps or 250kbps',
    Object.fromEntries(
      ['bps', 'b/s', 'bit/s'].flatMap((unit) =>
        Object.entries({ '': 1, k: 1e3, K: 1e3, M: 1e6, G: 1e9 }).map(([prefix, size]) => [prefix + unit, size]),
      ),
    ),
  ],
  Hz: ['a frequency', '914MHz or 2.4GHz', { Hz: 1, kHz: 1e3, MHz: 1e6, GHz: 1e9 }],
  '/s': ['a rate', '4 or 4/s', { '/s': 1, pps: 1, Hz: 1, '/min': 1 / 60 }],
  B: ['a size', '512, 512B or 1KiB', { B: 1, bytes: 1, kB: 1e3, KiB: 1024 }],
  dBm: ['a power', '24.5, 24.5dBm or 100mW', { dBm: 1, mW: 1, W: 1e3 }],
  dB: ['a ratio', '10 or 10dB', { dB: 1 }],
  share: ['a share', '0.25 or 25%', { '%': 0.01 }],
} satisfies Record<string, [string, string, Record<string, number>]>;

export type Unit = keyof typeof DIMENSIONS;

const QUANTITY = /^([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)\s*(\S*)$/;

/** For messages: "a length such as 250, 250m or 1.5km". */
export function describeUnit(unit: Unit | undefined): string {
  return unit ? `${DIMENSIONS[unit][0]} such as ${DIMENSIONS[unit][1]}` : 'a number';
}

export function unitsOf(unit: Unit): string[] {
  return Object.keys(DIMENSIONS[unit][2]);
}

/** The value of text such as `2Mbps` in the base unit, or undefined. Case matters: `MBps` would be bytes. */
export function parseQuantity(text: string, unit?: Unit): number | undefined {
  const [, digits, suffix = ''] = QUANTITY.exec(text.trim().replace('\u2212', '-')) ?? [];
  if (digits === undefined) return undefined;
  if (suffix === '') return Number(digits);
  const sizes: Record<string, number> = unit ? DIMENSIONS[unit][2] : {};
  if (!Object.hasOwn(sizes, suffix)) return undefined;
  // Rounding keeps 40ms from becoming 0.04000000000000001.
  const value = Number((Number(digits) * sizes[suffix]!).toPrecision(15));
  return unit === 'dBm' && suffix !== 'dBm' ? 10 * Math.log10(value) : value;
}
