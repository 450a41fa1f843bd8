import { copyFileSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { packagePath } from '../../lab/files/package-path.js';
import { scratch, start } from '../support/process.js';

async function succeed(cwd: string, program: string, ...args: string[]) {
  const { status, stdout, stderr } = await start(program, args, { cwd }).ended;
  expect(status, `${stdout}${stderr}`).toBe(0);
  return stdout;
}

function install(project: string, source: string) {
  return succeed(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);
}

/** Multicast stays inside a network namespace of its own. */
function isolated(project: string, ...command: string[]) {
  return succeed(project, 'unshare', '-rn', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh', ...command);
}

async function manet(project: string, ...args: string[]) {
  return JSON.parse(await isolated(project, 'node_modules/.bin/manet', ...args, '--json'));
}

/** The code block of docs/library.md that begins with this file's name in a comment. */
function fromManual(name: string) {
  const blocks = [...readFileSync(packagePath('docs/library.md'), 'utf8').matchAll(/^```\w+\n([^]*?)^```/gm)];
  return blocks.map(([, code]) => code).find((code) => code.split('\n')[0].endsWith(` ${name}`))!;
}

test('installed from npm pack, it runs an example, the tutorial on three clocks, and typed programs', async () => {
  const project = scratch({
    'package.json': { private: true, type: 'module' },
    'compare.mjs': fromManual('compare.mjs'),
    'typed.ts': `import { load, simulate } from 'manet-emulator';
      export const sent: number = (await simulate(await load('x'))).sent;
      // @ts-expect-error a summary has no such key
      (await simulate(await load('x'))).cent;`,
  });
  // Packing builds again, so it is done in a clone, where it cannot disturb other tests.
  const clone = join(scratch(), 'clone');
  await succeed(packagePath(), 'git', 'clone', '--quiet', '.', clone);
  await succeed(clone, 'npm', 'ci', '--prefer-offline', '--ignore-scripts', '--no-audit', '--no-fund');
  mkdirSync(join(project, 'packed'));
  await succeed(clone, 'npm', 'pack', '--pack-destination', join(project, 'packed'));
  await install(project, `./packed/${readdirSync(join(project, 'packed'))[0]}`);

  expect((await manet(project, 'run', 'demo', '--set', 'duration=5', '--set', 'expect={}')).delivered).toBeGreaterThan(
    0,
  );

  for (const name of ['beacon.mjs', 'beacon.yaml']) {
    copyFileSync(join(project, 'node_modules/manet-emulator/configs', name), join(project, name));
  }
  expect(readFileSync(join(project, 'beacon.mjs'), 'utf8').split('\n').length).toBeLessThan(100);
  const virtual = await manet(project, 'simulate', 'beacon.yaml');
  expect(virtual).toMatchObject({ protocol: 'beacon', meanHops: 4 });
  expect((await manet(project, 'run', 'beacon.yaml', '--clock', 'lockstep')).digest).toBe(virtual.digest);
  expect((await manet(project, 'run', 'beacon.yaml', '--speed', '4', '--set', 'expect={}')).meanHops).toBe(4);

  expect(await isolated(project, process.execPath, 'compare.mjs')).toMatch(/^beacon [\d.]+\naodv [\d.]+\ntrue\n$/);
  const strict = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', '--target', 'es2023'];
  await succeed(project, process.execPath, packagePath('node_modules/typescript/bin/tsc'), ...strict, 'typed.ts');
});

test('installed from a git URL, it builds itself and runs an example', async () => {
  const project = scratch({ 'package.json': { private: true } });
  await install(project, `git+${pathToFileURL(packagePath())}`);
  expect((await manet(project, 'run', 'demo', '--set', 'duration=5', '--set', 'expect={}')).delivered).toBeGreaterThan(
    0,
  );
});
