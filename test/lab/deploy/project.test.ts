import { appendFileSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { scratch, startManet } from '../../support/process.js';

const NAME = 'My $(town) ${HOME}.json';
const FILES = {
  [NAME]: { duration: 3, nodes: 4, area: [200, 200], traffic: [{ file: 'a $b.csv' }] },
  'a $b.csv': 'src,dst,start_s,stop_s,bytes,packets_per_s\n0,3,0,2,64,5\n',
};

function workshop() {
  const folder = scratch(FILES);
  const manet = (...args: string[]) => startManet(args, { cwd: folder }).ended;
  const read = (path: string) => readFileSync(join(folder, path), 'utf8');
  return { folder, manet, read };
}

test('a project holds the scenario with its overrides and files, and no text that Compose would expand', async () => {
  const { folder, manet, read } = workshop();
  const flags = ['--seed', '7', '--set', 'nodes=5'];
  const { digest } = JSON.parse((await manet('simulate', NAME, ...flags, '--json')).stdout);
  expect((await manet('compose', NAME, ...flags)).stdout).toBe('cd manet-my-town-home\ndocker compose up\n');
  for (const name of Object.keys(FILES)) rmSync(join(folder, name));
  const again = await manet('simulate', 'manet-my-town-home/configs/scenario.yaml', '--json');
  expect(JSON.parse(again.stdout).digest).toBe(digest);
  const text = read('manet-my-town-home/compose.yaml');
  expect(parse(text).services.node.deploy.replicas).toBe(5);
  expect(text).not.toMatch(/\$(?!\{MANET_)/);
});

test('a changed scenario gets a new image, and an edited file is kept unless forced', async () => {
  const { folder, manet, read } = workshop();
  const compose = (...flags: string[]) => manet('compose', NAME, '--out', 'out', '--json', ...flags);
  const imageOf = async (...flags: string[]) => JSON.parse((await compose(...flags)).stdout).image;
  expect(await imageOf()).not.toBe(await imageOf('--seed', '2'));
  appendFileSync(join(folder, 'out/compose.yaml'), '# mine\n');
  expect(await compose()).toMatchObject({ status: 2, stderr: expect.stringContaining('out/compose.yaml exists') });
  expect(read('out/compose.yaml')).toContain('# mine');
  expect((await compose('--force')).status).toBe(0);
  expect(read('out/compose.yaml')).not.toContain('# mine');
});

test("a stack's nodes use unicast, and its secret is private, lasting and outside the image", async () => {
  const { folder, manet, read } = workshop();
  await manet('compose', NAME, '--swarm', '--out', 'out');
  const secret = read('out/secret.txt');
  await manet('compose', NAME, '--swarm', '--out', 'out');
  expect(read('out/secret.txt')).toBe(secret);
  expect(statSync(join(folder, 'out/secret.txt')).mode & 0o077).toBe(0);
  expect(read('out/.dockerignore')).toContain('secret.txt');
  expect(parse(read('out/stack.yaml')).services.node.command).toContain('emulator:17777');
  expect((await manet('compose', NAME, '--swarm', '--tun')).status).toBe(2);
});
