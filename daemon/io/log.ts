import { createRequire } from 'node:module';
import type { Logger } from 'pino';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];
export type Log = (level: Exclude<LogLevel, 'silent'>, message: string, fields?: object) => void;

/** Logs to stderr. pino loads with the first line, since it costs as much as the rest of a node's start. */
export function createLog(threshold: LogLevel): Log {
  let logger: Logger | undefined;
  return (level, message, fields = {}) => {
    if (LOG_LEVELS.indexOf(level) < LOG_LEVELS.indexOf(threshold)) return;
    if (!logger) {
      const pino = createRequire(import.meta.url)('pino') as typeof import('pino');
      logger = pino.pino({ level: threshold }, pino.destination({ fd: 2, sync: true }));
    }
    logger[level](fields, message);
  };
}
