import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

export interface Refusal {
  readonly status: number;
  readonly reason: string;
}

export function isLoopback(host: string): boolean {
  return /^(localhost|\[?::1\]?|127(\.\d{1,3}){3})$/i.test(host);
}

/** Decides who may use a server. */
export class Access {
  constructor(
    private readonly isLocal: boolean,
    private readonly token: string | undefined,
  ) {}

  /** Keeps other sites' pages out: by Origin, and by Host where a site has pointed its own name at loopback. */
  checkSite({ headers: { host = '', origin } }: IncomingMessage): Refusal | undefined {
    if (this.isLocal && !isLoopback(host.replace(/:\d+$/, ''))) {
      return { status: 403, reason: 'foreign Host: this server answers only to localhost and 127.0.0.1' };
    }
    if (origin !== undefined && origin.toLowerCase().replace(/^https?:\/\//, '') !== host.toLowerCase()) {
      return { status: 403, reason: "foreign Origin: only this server's own page may use it" };
    }
    return undefined;
  }

  checkToken({ headers, url = '' }: IncomingMessage): Refusal | undefined {
    if (this.token === undefined) return undefined;
    const query = new URLSearchParams(/\?(.*)/.exec(url)?.[1]);
    const given = query.get('token') ?? /^Bearer (.*)/i.exec(headers.authorization ?? '')?.[1];
    if (given !== undefined && timingSafeEqual(hash(given), hash(this.token))) return undefined;
    const advice = 'use the address that the emulator printed, with its ?token=';
    return { status: 401, reason: `${given === undefined ? 'a token is needed' : 'wrong token'}: ${advice}` };
  }
}

function hash(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}
