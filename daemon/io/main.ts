// A node of `manet run`. Its one argument is its options, in JSON.
import { InputError } from '../../core/input-error.js';
import { RunError } from '../../core/run-error.js';
import { runDaemon, type DaemonOptions } from './daemon.js';

const options = process.argv[2];
// The build gives none: it only loads the program, to save its bytecode.
if (options === undefined) process.exit(0);

// The launcher holds the other end of stdin, which the system closes however the launcher dies.
for (const event of ['end', 'error']) process.stdin.on(event, () => process.exit(0));
process.stdin.resume();

runDaemon({ ...(JSON.parse(options) as DaemonOptions), secret: process.env.MANET_SECRET }).then(
  () => process.exit(0),
  (error: unknown) => {
    console.error(error instanceof RunError || error instanceof InputError ? error.message : error);
    process.exit(1);
  },
);
