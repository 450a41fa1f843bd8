import { distance } from 'fastest-levenshtein';
import { quote } from '../../../core/quote.js';
import { ControlError, ErrorCode } from '../errors.js';

/** What people call these commands when they guess. */
const GUESSES = new Map(
  Object.entries({
    cut: 'link down',
    break: 'link down',
    'link cut': 'link down',
    split: 'partition',
    restore: 'heal',
    reset: 'heal',
    restart: 'node start',
    'node restart': 'node start',
    'node down': 'node stop',
    'node up': 'node start',
    'node move': 'move',
    'flow start': 'flow add',
    'flow remove': 'flow stop',
    ls: 'nodes',
    status: 'stats',
    statistics: 'stats',
    trace: 'traceroute',
    tracert: 'traceroute',
    continue: 'resume',
    play: 'resume',
    sleep: 'wait',
    '?': 'help',
  }),
);

/** The error for words that begin with no command's name, with the likeliest one. */
export function unknownCommand(words: readonly string[], names: readonly string[]): ControlError {
  const [first = '', second = ''] = words.map((word) => word.toLowerCase());
  const both = `${first} ${second}`;
  const family = names.filter((name) => name.startsWith(`${first} `));
  const likely =
    GUESSES.get(both) ??
    nearest(both, family.length > 0 ? family : names.filter((name) => name.includes(' '))) ??
    (family.length > 0
      ? undefined
      : (GUESSES.get(first) ?? names.find((name) => name.endsWith(` ${first}`)) ?? nearest(first, names)));
  const otherwise = family.length > 0 ? `Choose from: ${family.join(', ')}.` : '"help" lists the commands.';
  const typed = words.slice(0, family.length > 0 ? 2 : 1).join(' ');
  const suggestion = likely ? `Did you mean "${likely}"?` : otherwise;
  return new ControlError(ErrorCode.unknownMethod, `unknown command ${quote(typed)}`, suggestion);
}

function nearest(typed: string, names: readonly string[]): string | undefined {
  const [best] = [...names].sort((a, b) => distance(typed, a) - distance(typed, b));
  const slips = typed.length > 3 ? 2 : 1;
  return best !== undefined && !/ \d*$/.test(typed) && distance(typed, best) <= slips ? best : undefined;
}
