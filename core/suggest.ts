import { closest, distance } from 'fastest-levenshtein';

/** A hint for a word that is not among the choices: the likely one, or else all of them. */
export function suggest(word: string, choices: readonly string[]): string {
  if (choices.length === 0) return 'None is available here.';
  const lowered = choices.map((choice) => choice.toLowerCase());
  const nearest = closest(word.toLowerCase(), lowered);
  const isNear = distance(word.toLowerCase(), nearest) <= Math.max(1, Math.floor(word.length / 3));
  return isNear ? `Did you mean "${choices[lowered.indexOf(nearest)]}"?` : `Choose from: ${choices.join(', ')}.`;
}
