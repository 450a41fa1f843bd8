import type { Command } from 'commander';
import { conduct } from './conduct.js';
import { addControlOptions, controlAttachments, type ControlFlags } from './control-options.js';
import { addFeedOptions, feedAttachments, type FeedFlags } from './feed-options.js';
import { addOutputOptions, openScenario, scenarioCommand, type OutputFlags, type ScenarioFlags } from './options.js';

interface Flags extends ScenarioFlags, OutputFlags, ControlFlags, FeedFlags {
  readonly checkLoops?: boolean;
}

export function register(program: Command): void {
  const command = scenarioCommand(program, 'simulate', 'run a scenario in virtual time, in one process');
  command.option('--check-loops', 'look for routing loops after every route change');
  addOutputOptions(command);
  addControlOptions(command, 'simulated');
  addFeedOptions(command, 'simulated');
  command.action(async (file: string, flags: Flags) => {
    const scenario = await openScenario(file, flags);
    const { simulate } = await import('../clocks/simulate.js');
    const attach = [...(await controlAttachments(flags, 'simulated')), ...(await feedAttachments(flags))];
    await conduct(flags, attach, (options) => simulate(scenario, { ...options, checkLoops: flags.checkLoops }));
  });
}
