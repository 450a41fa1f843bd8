#!/usr/bin/env node
// The `manet` command. Loading modules and compiling take much of a short simulation, so `simulate` runs from a
// copy of the program in one script, whose bytecode the build has saved. Other commands load as usual.
import { createRequire } from 'node:module';
import { Script } from 'node:vm';

const require = createRequire(import.meta.url);
// As an import, this would load all of its lazy parts too.
const { existsSync, readFileSync, writeFileSync } = require('node:fs') as typeof import('node:fs');

/**
 * The optimising compiler takes a third of a short run, and with these flags it makes as fast code for less. The
 * young heap is so small that sharing its collection among threads only adds work.
 */
function tuneEngine(): void {
  const flags = '--max-inlined-bytecode-size-cumulative=300 --no-turbo-loop-peeling --no-parallel-scavenge';
  (require('node:v8') as typeof import('node:v8')).setFlagsFromString(flags);
}

function runPrecompiled(): void {
  const file = require.resolve('./simulate.cjs');
  const cache = `${file}.cache`;
  // Another version of Node.js refuses the cache, and compiles the source.
  const saved = existsSync(cache) && { cachedData: readFileSync(cache) };
  const script = new Script(readFileSync(file, 'utf8'), { filename: file, ...saved });
  if (process.env.MANET_SAVE_BYTECODE) process.on('exit', () => writeFileSync(cache, script.createCachedData()));
  // A changed flag voids all saved bytecode, Node's own too, so this waits until the program has loaded.
  else setImmediate(tuneEngine);
  script.runInThisContext()(require, (specifier: string) => import(specifier), import.meta.url);
}

if (process.argv[2] === 'simulate') runPrecompiled();
else await import('./main.js');
