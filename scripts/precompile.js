// Makes the scripts that daemon/io/precompiled.ts runs, for `manet simulate` and for a node, and saves their bytecode.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';

/** Our messages have no 64-bit field, and protobufjs's optional `long` compiles WebAssembly as it loads. */
const WITHOUT_LONG = {
  name: 'without-long',
  setup(plugin) {
    plugin.onLoad({ filter: /node_modules[\\/]long[\\/]/ }, () => ({ contents: '' }));
  },
};

async function bundle(entry, options) {
  const { outputFiles } = await build({ ...options, entryPoints: [entry], write: false });
  return outputFiles[0].text;
}

async function writeScript(entry, file, options) {
  const text = await bundle(entry, {
    ...options,
    format: 'cjs',
    define: { 'import.meta.url': '$url' },
    minifyWhitespace: true,
    lineLimit: 120,
    legalComments: 'none',
    plugins: [WITHOUT_LONG],
  });
  // A script can have no shebang inside a function, and cannot import for itself.
  const body = text.replace(/^#!.*/, '').replaceAll(/(?<![\w.$])import\(/g, '$$import(');
  writeFileSync(file, `(function (require, $import, $url) {"use strict";${body}})`);
}

/** Functions are compiled when first called, so only a run yields their bytecode. Without it a script still works. */
function saveBytecode(...args) {
  const env = { ...process.env, MANET_SAVE_BYTECODE: '1' };
  spawnSync(process.execPath, args, { env, stdio: 'ignore', timeout: 60_000 });
}

export async function precompile(options) {
  await writeScript('lab/cli/main.ts', 'dist/simulate.cjs', options);
  saveBytecode('dist/manet.js', 'simulate', 'scripts/warm-up.yaml', '--json');

  await writeScript('daemon/io/main.ts', 'dist/daemon.cjs', options);
  // Bytecode is valid only under the flags that it was made with.
  const flags = await bundle('lab/clocks/node-flags.ts', { format: 'esm' });
  const { NODE_FLAGS } = await import(`data:text/javascript,${encodeURIComponent(flags)}`);
  saveBytecode(...NODE_FLAGS, 'dist/node.cjs');
}
