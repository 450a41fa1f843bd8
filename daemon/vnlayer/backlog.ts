import { SECOND, type Micros } from '../../core/time.js';

const MEMORY: Micros = 2 * SECOND;
/** A sender with a wrong clock must not stop elections. */
const LIMIT: Micros = SECOND;

/**
 * The longest that frames have lately taken to arrive. On a busy channel, retried unicasts hold up all that is
 * queued behind them. Backups that took the delay for a crash would take over, and add to the load.
 */
export class Backlog {
  private peak: Micros = 0;
  private expiresAt: Micros = 0;

  heard(sentAt: Micros, now: Micros): void {
    const age = Math.min(Math.max(0, now - sentAt), LIMIT);
    if (age < this.at(now)) return;
    this.peak = age;
    this.expiresAt = now + MEMORY;
  }

  at(now: Micros): Micros {
    return now < this.expiresAt ? this.peak : 0;
  }
}
