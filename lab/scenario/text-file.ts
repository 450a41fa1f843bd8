import { closeSync, openSync, readdirSync, readSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, relative } from 'node:path';
import { InputError, type Origin } from '../../core/input-error.js';
import { LIMITS } from '../../core/limits.js';
import { escapeControls } from '../../core/quote.js';
import { messageOf } from '../../core/run-error.js';
import { suggest } from '../../core/suggest.js';

export interface ReadOptions {
  /** Where the file was named, for the message if it cannot be opened. */
  readonly origin?: Origin | undefined;
  readonly maxBytes?: number;
}

const CHUNK_BYTES = 1 << 18;
const SNIFFED_BYTES = 4096;

/** A path as a message shows it: relative if the file is under the working folder. */
export function shownPath(path: string): string {
  const near = relative('.', path);
  return escapeControls(near === '' || near.startsWith('..') || isAbsolute(near) ? path : near);
}

/** Reads text however it was saved: gzip or not, UTF-8, UTF-16 or Windows-1252. Lines come back ending in LF. */
export async function readTextFile(path: string, options: ReadOptions = {}): Promise<string> {
  const { maxBytes = LIMITS.dataBytes } = options;
  const origin = { file: shownPath(path) };
  const tooLarge = (state: string): InputError =>
    new InputError({
      origin,
      cause: `the file is larger than ${maxBytes / 2 ** 20} MiB${state}, which is the limit`,
      suggestion: 'Check that it is the right file, or cut it to the part that you need.',
    });

  let bytes = readAtMost(path, maxBytes, options.origin);
  if (!bytes) throw tooLarge('');
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
    const { gunzipSync } = await import('node:zlib');
    try {
      bytes = gunzipSync(bytes, { maxOutputLength: maxBytes });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(' when decompressed');
      throw new InputError({ origin, cause: `the gzip file is damaged: ${messageOf(error)}` });
    }
  }
  const text = decode(bytes);
  if (text.includes('\0') || text.startsWith('PK\x03\x04')) {
    throw new InputError({
      origin,
      cause: 'this is not a text file',
      suggestion: 'Save it as UTF-8 text. From a spreadsheet, save as CSV.',
    });
  }
  // DOS tools end a file with Ctrl-Z, and joined files carry byte-order marks in their middle.
  const whole = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  return whole.replace(/\r\r?\n|\r/g, '\n').replace(/^\uFEFF+/gm, '');
}

/** Refuses a file that cannot be read, in the same words as `readTextFile`. */
export function requireFile(path: string, origin: Origin | undefined): void {
  readAtMost(path, 0, origin);
}

/** Reads in chunks, because a pipe or device has no size to check beforehand. */
function readAtMost(path: string, maxBytes: number, origin: Origin | undefined): Buffer | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const chunks: Buffer[] = [];
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let total = 0; total <= maxBytes;) {
      const count = readSync(descriptor, chunk);
      if (count === 0) return Buffer.concat(chunks);
      chunks.push(Buffer.from(chunk.subarray(0, count)));
      total += count;
    }
    return undefined;
  } catch (error) {
    throw unreadable(path, error, origin);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function unreadable(path: string, error: unknown, origin: Origin | undefined): InputError {
  const reasons: Record<string, string> = {
    ENOENT: 'there is no such file',
    ENOTDIR: 'there is no such file',
    EISDIR: 'it is a folder',
    EACCES: 'permission is denied',
  };
  const { code = '' } = error as NodeJS.ErrnoException;
  const cause = `cannot read ${shownPath(path)}: ${reasons[code] ?? messageOf(error)}`;
  return new InputError({ origin, cause, suggestion: code === 'ENOENT' ? suggestFile(path, origin) : undefined });
}

function suggestFile(path: string, origin: Origin | undefined): string {
  const fallback = origin ? 'Paths are relative to the file that names them.' : 'Check the path.';
  try {
    const siblings = readdirSync(dirname(path));
    const sameStem = siblings.find((name) => basename(name, extname(name)) === basename(path, extname(path)));
    const hint = suggest(sameStem ?? basename(path), siblings);
    return hint.startsWith('Did') ? hint : fallback;
  } catch {
    return `There is no folder ${shownPath(dirname(path))}. ${fallback}`;
  }
}

function decode(bytes: Buffer): string {
  const wide = wideEncodingOf(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Keys and numbers are ASCII in every code page, so a wrong guess can harm only comments and names.
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** With no byte-order mark, UTF-16 shows as a zero in every other byte. */
function wideEncodingOf(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const sample = bytes.subarray(0, SNIFFED_BYTES);
  const isMostlyZero = (parity: number): boolean =>
    sample.filter((byte, index) => byte === 0 && index % 2 === parity).length > sample.length / 4;
  if (!sample.includes(0)) return undefined;
  return isMostlyZero(1) ? 'utf-16le' : isMostlyZero(0) ? 'utf-16be' : undefined;
}
