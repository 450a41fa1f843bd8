export const DEFAULT_PORT = 7340;

/** Where a client finds a server. */
export interface ServerAddress {
  /** As in a URL: an IPv6 address stands in brackets. */
  readonly host: string;
  readonly port: number;
  readonly token?: string | undefined;
}

export function pageUrl({ host, port, token }: ServerAddress): string {
  return `http://${host}:${port}/${token === undefined ? '' : `?token=${encodeURIComponent(token)}`}`;
}
