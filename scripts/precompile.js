// Makes the script that lab/cli/launch.ts runs for `manet simulate`, and saves its bytecode.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';

export async function precompile(options) {
  const { outputFiles } = await build({
    ...options,
    entryPoints: ['lab/cli/main.ts'],
    format: 'cjs',
    define: { 'import.meta.url': '$url' },
    minifyWhitespace: true,
    lineLimit: 120,
    legalComments: 'none',
    write: false,
  });
  // A script can have no shebang inside a function, and cannot import for itself.
  const body = outputFiles[0].text.replace(/^#!.*/, '').replaceAll(/(?<![\w.$])import\(/g, '$$import(');
  writeFileSync('dist/simulate.cjs', `(function (require, $import, $url) {"use strict";${body}})`);
  // Functions are compiled when first called, so only a run yields their bytecode. Without it the script still works.
  spawnSync(process.execPath, ['dist/manet.js', 'simulate', 'scripts/warm-up.yaml', '--json'], {
    env: { ...process.env, MANET_SAVE_BYTECODE: '1' },
    stdio: 'ignore',
    timeout: 60_000,
  });
}
