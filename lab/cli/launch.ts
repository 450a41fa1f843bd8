#!/usr/bin/env node
// The `manet` command. Loading modules and compiling take much of a short simulation, so `simulate` runs from a
// copy of the program in one script, whose bytecode the build has saved. Other commands load as usual.
import { runPrecompiled } from '../../daemon/io/precompiled.js';

/**
 * The optimising compiler takes a third of a short run, and with these flags it makes as fast code for less. The
 * young heap is so small that sharing its collection among threads only adds work.
 */
function tuneEngine(): void {
  const flags = '--max-inlined-bytecode-size-cumulative=300 --no-turbo-loop-peeling --no-parallel-scavenge';
  process.getBuiltinModule('node:v8').setFlagsFromString(flags);
}

if (process.argv[2] === 'simulate') {
  // A changed flag voids all saved bytecode, Node's own too, so this waits until the program has loaded.
  if (!process.env.MANET_SAVE_BYTECODE) setImmediate(tuneEngine);
  runPrecompiled('./simulate.cjs', import.meta.url);
} else {
  await import('./main.js');
}
