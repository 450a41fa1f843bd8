import { closest, distance } from 'fastest-levenshtein';

/** A hint for a word that is not among the choices: the likely one, or else all of them. */
export function suggest(word: string, choices: readonly string[]): string {
  if (choices.length === 0) return 'None is available here.';
  const lowered = choices.map((choice) => choice.toLowerCase());
  // Two swapped letters count as two edits, though they are one slip.
  const swapped = lowered.find((choice) => choice.length === word.length && lettersOf(choice) === lettersOf(word));
  const nearest = lowered.includes(word.toLowerCase())
    ? word.toLowerCase()
    : (swapped ?? closest(word.toLowerCase(), lowered));
  const isNear =
    swapped !== undefined || distance(word.toLowerCase(), nearest) <= Math.max(1, Math.floor(word.length / 3));
  return isNear ? `Did you mean "${choices[lowered.indexOf(nearest)]}"?` : `Choose from: ${choices.join(', ')}.`;
}

function lettersOf(word: string): string {
  return [...word.toLowerCase()].sort().join('');
}
