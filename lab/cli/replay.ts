import type { Command } from 'commander';
import { interruption } from './conduct.js';
import { addServerOptions, serveOptionsOf, type ServerFlags } from './control-options.js';

interface Flags extends ServerFlags {
  readonly check?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('replay')
    .description('show a recording in the monitor, with a time slider')
    .argument('<file>', 'a file written with --record')
    .option('--check', 'only read and describe the file');
  addServerOptions(command).action(async (file: string, flags: Flags) => {
    const { replay, describeRecording } = await import('../control/recording/replay.js');
    const { Recording } = await import('../control/recording/recording.js');
    const recording = await Recording.open(file);
    console.log(describeRecording(recording));
    if (!flags.check) await replay(recording, serveOptionsOf(flags), interruption());
  });
}
