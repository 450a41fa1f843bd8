// Generates the protobuf codec and bundles the programs into dist/. With --types, also writes declarations.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { withFixedShapes } from './fixed-shapes.js';
import { licencesOf } from './licences.js';
import { precompile } from './precompile.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const require = createRequire(import.meta.url);
const CODEC = 'proto/generated/codec.js';
/** What every run loads. As hundreds of separate files, these took longer to load than a small run takes. */
const BUNDLED = ['commander', 'csv-parse', 'dgram-as-promised', 'fastest-levenshtein', 'protobufjs', 'yaml', 'zod'];
const { dependencies, optionalDependencies } = require('../package.json');

function runTool(path, ...args) {
  execFileSync(process.execPath, [require.resolve(path), ...args], { stdio: ['ignore', 2, 2] });
}

function generateCodec() {
  const schemas = readdirSync('proto').filter((name) => name.endsWith('.proto'));
  const builtAt = existsSync(CODEC) ? statSync(CODEC).mtimeMs : 0;
  const sources = [...schemas.map((name) => `proto/${name}`), 'scripts/fixed-shapes.js'];
  if (sources.every((path) => statSync(path).mtimeMs < builtAt)) return;
  mkdirSync('proto/generated', { recursive: true });
  const unused = ['create', 'verify', 'convert', 'delimited', 'service', 'typeurl'].map((part) => `--no-${part}`);
  const options = ['-t', 'static-module', '-w', 'esm', '--dts', '-r', 'manet', '-p', 'proto', '-o', CODEC];
  runTool('protobufjs-cli/bin/pbjs', ...options, ...unused, ...schemas.map((name) => `proto/${name}`));
  writeFileSync(CODEC, withFixedShapes(readFileSync(CODEC, 'utf8')));
}

const external = Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => !BUNDLED.includes(name));
const forNode = { bundle: true, external, platform: 'node', target: 'node20', logLevel: 'warning' };

generateCodec();
rmSync('dist', { recursive: true, force: true });
const programs = await build({
  ...forNode,
  entryPoints: { manet: 'lab/cli/launch.ts', index: 'lab/index.ts', worker: 'lab/sweep/worker.ts' },
  outdir: 'dist',
  chunkNames: 'chunk-[hash]',
  splitting: true,
  // Bundled CommonJS needs `require` for Node's own modules.
  banner: {
    js: 'import { createRequire as $createRequire } from "node:module"; const require = $createRequire(import.meta.url);',
  },
  format: 'esm',
  metafile: true,
});
// One CommonJS file starts in two thirds of the time that modules take, and a run starts dozens of these.
await build({
  ...forNode,
  entryPoints: ['daemon/io/launch.ts'],
  outfile: 'dist/node.cjs',
  define: { 'import.meta.url': '__filename' },
});
await precompile(forNode);
const page = await build({
  entryPoints: { index: 'monitor/index.html', main: 'monitor/main.ts', style: 'monitor/style.css' },
  outdir: 'dist/monitor',
  loader: { '.html': 'copy' },
  bundle: true,
  minify: true,
  format: 'esm',
  metafile: true,
  logLevel: 'warning',
});
writeFileSync('dist/THIRD-PARTY-LICENSES.txt', licencesOf(programs, page));
// npm packs no package-lock.json, and `manet compose` needs it for its image.
cpSync('package-lock.json', 'dist/lock.json');

if (process.argv.includes('--types')) {
  runTool('typescript/bin/tsc', '--declaration', '--emitDeclarationOnly', '--noCheck', '--outDir', 'dist/types');
  writeFileSync('dist/scenario.schema.json', execFileSync(process.execPath, ['dist/manet.js', 'schema']));
  cpSync('proto/generated/codec.d.ts', 'dist/types/proto/generated/codec.d.ts');
}
