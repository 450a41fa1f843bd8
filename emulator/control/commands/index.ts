import { optional, text } from '../arguments.js';
import { defineCommand, usageOf, type Command } from '../command.js';
import { pairs } from '../text.js';
import { BREAKING } from './breaking.js';
import { LOOKING } from './looking.js';
import { NODES } from './nodes.js';
import { PROBING } from './probing.js';
import { RUNNING } from './running.js';
import { unknownCommand } from './unknown.js';

export interface Help {
  readonly commands: readonly {
    readonly name: string;
    readonly section: string;
    readonly usage: string;
    readonly about: string;
    readonly example?: string | undefined;
    /** The names of the API's parameters. */
    readonly params: readonly string[];
  }[];
}

const help = defineCommand({
  about: 'List the commands, or describe one',
  args: { command: optional(text('COMMAND')) },
  effect: 'reads',
  run: (_, { command }): Help => helpOn(command),
  show: showHelp,
});

const TABLE = { ...LOOKING, ...PROBING, ...BREAKING, ...NODES, ...RUNNING, help };
const SECTIONS: Record<string, Record<string, Command>> = {
  Look: { ...LOOKING, ...PROBING },
  'Break the channel': BREAKING,
  'Nodes and traffic': NODES,
  'The run': { ...RUNNING, help },
};

export type CommandTable = typeof TABLE;
export const COMMANDS: ReadonlyMap<string, Command> = new Map(Object.entries<Command>(TABLE));

/** Every command, or those whose name begins with these words. */
export function helpOn(words?: string): Help {
  const commands = Object.entries(SECTIONS)
    .flatMap(([section, members]) =>
      Object.entries(members).map(([name, command]) => {
        const { about, example, args } = command;
        return { name, section, usage: usageOf(name, command), about, example, params: Object.keys(args) };
      }),
    )
    .filter(({ name }) => words === undefined || `${name} `.startsWith(`${words.toLowerCase()} `));
  if (commands.length === 0) throw unknownCommand(words!.split(' '), [...COMMANDS.keys()]);
  return { commands };
}

function showHelp({ commands }: Help): string {
  if (commands.length < COMMANDS.size) {
    return commands
      .map(({ usage, about, example }) => `${usage}\n  ${about}.${example ? `\n  Example: ${example}` : ''}`)
      .join('\n');
  }
  const lines = pairs(commands.map(({ usage, about }) => [`  ${usage}`, about])).split('\n');
  return commands
    .map(({ section }, index) => (section === commands[index - 1]?.section ? '' : `\n${section}\n`) + lines[index]!)
    .join('\n')
    .trimStart();
}
