import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../lab/files/package-path.js';
import { startManet } from './support/process.js';

const examples = readdirSync(packagePath('configs')).filter((name) => name.endsWith('.yaml'));

test.each(examples)('configs/%s runs and meets its expectations', async (name) => {
  const file = packagePath('configs', name);
  const end = /^duration:/m.test(readFileSync(file, 'utf8')) ? [] : ['--set', 'duration=5'];
  const { status, stdout, stderr } = await startManet(['simulate', file, '--json', ...end]).ended;
  expect(status, stderr).toBe(0);
  expect(stderr).not.toContain('warning');
  expect(JSON.parse(stdout).expectations.length).toBeGreaterThan(0);
});
