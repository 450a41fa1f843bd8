import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import typescript from 'typescript-eslint';

const LAYERS = ['core', 'proto', 'daemon', 'emulator', 'lab', 'monitor'];
const MAY_IMPORT = {
  core: [],
  proto: ['core'],
  daemon: ['core', 'proto'],
  emulator: ['core', 'proto'],
  lab: ['core', 'proto', 'daemon', 'emulator'],
  monitor: [],
};

/** Import patterns that a layer may not use. The page may borrow the control API's types, and nothing else. */
function forbiddenLayers(layer) {
  return LAYERS.filter((other) => other !== layer && !MAY_IMPORT[layer].includes(other)).map((other) => ({
    regex: `^(\\.\\./)+${other}/`,
    allowTypeImports: layer === 'monitor' && other === 'emulator',
    message: `${layer}/ may not import ${other}/ (see docs/architecture.md).`,
  }));
}

const REPEATABLE = 'This code must give the same result on every clock: take time and randomness from the caller.';

/** Logic that owns no socket, real timer, date, promise or unseeded randomness. */
function repeatable(layer, files, extraPatterns = []) {
  const globals = ['setTimeout', 'setInterval', 'setImmediate', 'queueMicrotask', 'Date', 'Promise', 'performance'];
  return {
    files,
    // The registry only loads modules, before a run begins.
    ignores: ['daemon/routing/registry.ts'],
    rules: {
      'no-restricted-globals': [
        'error',
        ...[...globals, 'process', 'fetch', 'crypto', 'WebSocket'].map((name) => ({ name, message: REPEATABLE })),
      ],
      'no-restricted-properties': ['error', { object: 'Math', property: 'random', message: REPEATABLE }],
      'no-restricted-syntax': ['error', { selector: ':function[async=true], ImportExpression', message: REPEATABLE }],
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [...forbiddenLayers(layer), { regex: '^[^.]|/io/', message: REPEATABLE }, ...extraPatterns],
        },
      ],
    },
  };
}

export default defineConfig(
  globalIgnores(['dist', 'proto/generated', 'results']),
  js.configs.recommended,
  typescript.configs.strict,
  {
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-non-null-assertion': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['**/*.js', '**/*.mjs'],
    languageOptions: { globals: { process: 'readonly', console: 'readonly', URL: 'readonly' } },
  },
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  LAYERS.map((layer) => ({
    files: [`${layer}/**/*.ts`],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-restricted-imports': ['error', { patterns: forbiddenLayers(layer) }],
    },
  })),
  repeatable('daemon', ['daemon/*.ts', 'daemon/routing/**', 'daemon/traffic/**']),
  repeatable('daemon', ['daemon/vnlayer/**'], [{ regex: '/routing/', message: 'The layer knows nothing of routing.' }]),
  repeatable('emulator', ['emulator/world.ts', 'emulator/channel/**', 'emulator/mobility/**']),
);
