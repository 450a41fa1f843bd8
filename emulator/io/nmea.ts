import type { GpsFix } from '../../proto/messages.js';

/** Where the point (0, 0) lies, in degrees. x runs east and y north. */
export interface Origin {
  readonly latitude: number;
  readonly longitude: number;
}

// WGS 84.
const EQUATOR_RADIUS = 6_378_137;
const ECCENTRICITY_SQUARED = 0.006_694_379_990_14;
const DEGREES = 180 / Math.PI;
const KNOTS = 3600 / 1852;
/** gpsd wants at least four for a fix in three dimensions. */
const SATELLITES = '08';

/** The RMC and GGA sentences of NMEA 0183 for one instant. With no fix, they say so. */
export function nmeaSentences(fix: GpsFix | undefined, origin: Origin, date: Date): string {
  const [year, month, day, hour, minute, second, milli] = date.toISOString().split(/\D/);
  const time = `${hour}${minute}${second}.${milli}`;
  const today = `${day}${month}${year!.slice(2)}`;
  if (!fix) return sentence(`GPRMC,${time},V,,,,,,,${today},,,N`) + sentence(`GPGGA,${time},,,,,0,00,,,M,,M,,`);

  const { latitude, longitude } = locate(fix, origin);
  const place = `${angle(latitude, 2, 'N', 'S')},${angle(longitude, 3, 'E', 'W')}`;
  const course = (Math.round(Math.atan2(fix.vx, fix.vy) * DEGREES * 100 + 36_000) % 36_000) / 100;
  const motion = `${(Math.hypot(fix.vx, fix.vy) * KNOTS).toFixed(3)},${course.toFixed(2)}`;
  return (
    sentence(`GPRMC,${time},A,${place},${motion},${today},,,A`) +
    sentence(`GPGGA,${time},${place},1,${SATELLITES},1.0,0.0,M,0.0,M,,`)
  );
}

/** Scales metres to degrees by the ellipsoid's curvature at the origin. */
function locate({ x, y }: GpsFix, { latitude, longitude }: Origin): Origin {
  const flatness = 1 - ECCENTRICITY_SQUARED * Math.sin(latitude / DEGREES) ** 2;
  const meridianRadius = (EQUATOR_RADIUS * (1 - ECCENTRICITY_SQUARED)) / flatness ** 1.5;
  const parallelRadius = (EQUATOR_RADIUS / Math.sqrt(flatness)) * Math.cos(latitude / DEGREES);
  const east = longitude + (x / parallelRadius) * DEGREES;
  return {
    latitude: Math.max(-90, Math.min(90, latitude + (y / meridianRadius) * DEGREES)),
    longitude: east - 360 * Math.round(east / 360),
  };
}

/** Degrees and minutes. Rounding comes first, so that the minutes never read 60. */
function angle(degrees: number, digits: number, positive: string, negative: string): string {
  const microminutes = Math.round(Math.abs(degrees) * 60e6);
  const whole = String(Math.floor(microminutes / 60e6)).padStart(digits, '0');
  return `${whole}${((microminutes % 60e6) / 1e6).toFixed(6).padStart(9, '0')},${degrees < 0 ? negative : positive}`;
}

function sentence(body: string): string {
  const checksum = Buffer.from(body).reduce((sum, byte) => sum ^ byte, 0);
  return `$${body}*${checksum.toString(16).toUpperCase().padStart(2, '0')}\r\n`;
}
