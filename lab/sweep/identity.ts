import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';

const sha256 = (data: string | Buffer): string => createHash('sha256').update(data).digest('hex');

/** The same for equal data, whatever the order of its keys. */
export function hashOf(data: unknown): string {
  const text = JSON.stringify(data, (_key, value: unknown) => {
    // JSON would make null of both infinities.
    if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
    return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
  return sha256(text).slice(0, 24);
}

export function fingerprint(path: string): string {
  // The extension can choose the reader, so it is an input too.
  return `sha256:${sha256(readFileSync(path))}${/\.\w+$/.exec(path)?.[0] ?? ''}`;
}

/**
 * Identifies the code that computes results: the worker's bundle, and every chunk that it can import. A version number
 * would miss a user's edit to a protocol, and a hash of all dist/ would discard results for a change to a help text.
 */
export function buildId(worker: URL): string {
  const sources = new Map<string, string>();
  const visit = (url: URL): void => {
    if (sources.has(url.href)) return;
    const source = readFileSync(url, 'utf8');
    sources.set(url.href, source);
    for (const [, chunk] of source.matchAll(/(?:from |import ?\(?)"(\.\/[\w-]+\.js)"/g)) visit(new URL(chunk!, url));
  };
  visit(worker);
  return hashOf([...sources.values()]).slice(0, 12);
}
