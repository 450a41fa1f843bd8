const TERMINAL_PERIOD_MS = 1000;
const LOG_PERIOD_MS = 15_000;
const CLEAR_LINE = '\r\x1b[K';

/** Messages and progress on stderr: one line kept up to date in a terminal, a line now and then in a log. */
export class Progress {
  private timer: NodeJS.Timeout | undefined;
  private startedAt = 0;
  private line = (): string => '';

  say(text: string): void {
    console.error(this.timer && process.stderr.isTTY ? CLEAR_LINE + text : text);
  }

  update(done: number, total: number): void {
    const { isTTY } = process.stderr;
    if (done === 0) {
      this.startedAt = performance.now();
      this.timer = setInterval(() => this.show(), isTTY ? TERMINAL_PERIOD_MS : LOG_PERIOD_MS).unref();
    }
    const elapsedMs = (): number => performance.now() - this.startedAt;
    const eachMs = elapsedMs() / done;
    // While a run is overdue, the estimate is what it would be if that run ended now.
    this.line = () => describeProgress(done, total, total * Math.max(eachMs, elapsedMs() / (done + 1)) - elapsedMs());
    if (done === total) this.stop();
    else if (isTTY) this.show();
  }

  stop(): void {
    if (this.timer && process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private show(): void {
    process.stderr.write(process.stderr.isTTY ? `${CLEAR_LINE}${this.line()}\r` : `${this.line()}\n`);
  }
}

export function describeProgress(done: number, total: number, remainingMs: number): string {
  const count = `${done} of ${total} runs (${Math.floor((100 * done) / total)}%)`;
  if (done === 0) return count;
  const seconds = Math.max(1, Math.round(remainingMs / 1000));
  const minutes = Math.round(seconds / 60);
  const time =
    seconds < 100
      ? `${seconds} s`
      : minutes < 100
        ? `${minutes} min`
        : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  return `${count}, about ${time} left`;
}
