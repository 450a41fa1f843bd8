import { spawnSync } from 'node:child_process';
import { expect, onTestFinished, vi } from 'vitest';
import { ControlClient } from '../../../lab/control/client.js';
import { start } from '../../support/process.js';

const COMPOSE = spawnSync('docker', ['compose', 'version']).status === 0 ? ['docker', 'compose'] : ['docker-compose'];

/** Each probe of an engine costs a process, so these waits look less often than others. */
export function eventually<T>(probe: () => T | Promise<T>) {
  return vi.waitUntil(probe, { timeout: 120_000, interval: 500 });
}

async function succeed(cwd: string, [program, ...args]: string[], env = {}) {
  const { status, stdout, stderr } = await start(program, args, { cwd, env: { ...process.env, ...env } }).ended;
  expect(status, `${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  return { stdout: stdout.trim(), all: stdout + stderr };
}

export async function docker(...args: string[]) {
  return (await succeed('.', ['docker', ...args])).stdout;
}

export async function logsOf(...args: string[]) {
  return (await succeed('.', ['docker', ...args])).all;
}

/** Runs Compose commands on one project, which is taken down when the test ends. */
export function project(folder: string, flags: string[], env = {}) {
  const [program, ...prefix] = [...COMPOSE, ...flags];
  onTestFinished(() => void spawnSync(program, [...prefix, 'down', '--timeout', '0'], { cwd: folder }));
  return async (...args: string[]) => (await succeed(folder, [program, ...prefix, ...args], env)).stdout;
}

/** Connects from outside, by the address that the emulator printed last. */
export async function attach(logs: () => Promise<string>) {
  const client = await eventually(async () => {
    const url = [...(await logs()).matchAll(/monitor: (\S+)/g)].at(-1)?.[1];
    return url === undefined ? undefined : ControlClient.connect({ url }).catch(() => undefined);
  });
  onTestFinished(() => client.close());
  return client;
}
