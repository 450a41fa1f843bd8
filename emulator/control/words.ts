import { invalid } from './errors.js';

const MAX_LINE_LENGTH = 32_768;

/** Quotes keep spaces in a word, and `#` at the start of one begins a comment. */
export function splitWords(line: string): string[] {
  if (line.length > MAX_LINE_LENGTH) throw invalid(`a command may have at most ${MAX_LINE_LENGTH} characters`);
  const words: string[] = [];
  for (const [whole, double, single] of line.matchAll(/"([^"]*)"|'([^']*)'|\S+/g)) {
    if (whole.startsWith('#')) break;
    words.push(double ?? single ?? whole);
  }
  return words;
}
