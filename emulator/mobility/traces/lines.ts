import { InputError, type Problem } from '../../../core/input-error.js';
import { quote } from '../../../core/quote.js';

const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

/** Walks the lines of a data file, and words what is wrong with them. */
export class Lines {
  /** The number of the line being read. */
  line = 0;
  private readonly notes = new Map<string, { line: number; count: number; suggestion: string | undefined }>();

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  /** Each line that holds more than a `#` comment, trimmed. Semicolons split a line as they do in Tcl. */
  *[Symbol.iterator](): Generator<string> {
    this.line = 0;
    for (let start = 0; start < this.text.length;) {
      const newline = this.text.indexOf('\n', start);
      const end = newline < 0 ? this.text.length : newline;
      const whole = this.text.slice(start, end);
      const comment = whole.indexOf('#');
      start = end + 1;
      this.line++;
      for (const part of (comment < 0 ? whole : whole.slice(0, comment)).split(';')) {
        const statement = part.trim();
        if (statement) yield statement;
      }
    }
  }

  fail(cause: string, suggestion?: string, line = this.line): never {
    throw new InputError({ origin: { file: this.file, line: line || undefined }, cause, suggestion });
  }

  /** A cause that recurs is reported once, at its first line. */
  warn(cause: string, suggestion?: string, line = this.line): void {
    const note = this.notes.get(cause);
    if (note) note.count++;
    else this.notes.set(cause, { line, count: 1, suggestion });
  }

  get warnings(): Problem[] {
    return [...this.notes].map(([cause, { line, count, suggestion }]) => ({
      origin: { file: this.file, line: line || undefined },
      cause: count > 1 ? `${cause} (${count} times)` : cause,
      suggestion,
    }));
  }

  /** These files part their fields with spaces, so a comma can only be a decimal mark, or group thousands. */
  number(word: string, what: string, min: number, max: number): number {
    if (/^[-+]?[1-9]\d{0,2},\d{3}$/.test(word)) {
      this.fail(`the comma in ${quote(word)} may mark decimals or thousands`, 'Write the number with a decimal point.');
    }
    const text = word.replace(',', '.').replace('\u2212', '-');
    if (!DECIMAL.test(text)) this.fail(`${what} must be a number, not ${quote(word)}`);
    const value = Number(text);
    if (value < min || value > max) this.fail(`${what} must be from ${min} to ${max}, not ${quote(word)}`);
    return value;
  }
}
