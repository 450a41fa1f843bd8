import { readFile } from 'node:fs/promises';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { join } from 'node:path';
import type { Access } from './access.js';

/** All that is served. A request's path never reaches the file system. */
const FILES = new Map([
  ['/', { name: 'index.html', type: 'text/html' }],
  ['/main.js', { name: 'main.js', type: 'text/javascript' }],
  ['/style.css', { name: 'style.css', type: 'text/css' }],
]);

const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

export function pathOf({ url = '' }: IncomingMessage): string {
  return url.replace(/\?.*/s, '');
}

/** Answers plain HTTP requests: the page from `folder`, and /health. */
export async function servePage(
  request: IncomingMessage,
  response: ServerResponse,
  folder: string,
  access: Access,
): Promise<void> {
  const answer = (status: number, body: string | Buffer, type = 'text/plain'): void => {
    response.writeHead(status, { ...HEADERS, 'Content-Type': `${type}; charset=utf-8` }).end(body);
  };
  const path = pathOf(request);
  // The script, the style and the health check hold nothing of the run, and so need no token.
  const refusal = access.checkSite(request) ?? (path === '/' ? access.checkToken(request) : undefined);
  if (refusal) return answer(refusal.status, `${refusal.reason}\n`);
  if (request.method !== 'GET' && request.method !== 'HEAD') return answer(405, 'only GET is served\n');
  if (path === '/health') return answer(200, 'ok\n');
  if (path === '/control') return answer(426, 'this address takes JSON-RPC 2.0 over a WebSocket\n');
  const file = FILES.get(path);
  if (!file) return answer(404, 'there is no such page\n');
  try {
    answer(200, await readFile(join(folder, file.name)), file.type);
  } catch {
    answer(500, 'the page has not been built: run "npm run build"\n');
  }
}
