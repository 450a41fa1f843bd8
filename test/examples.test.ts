import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { packagePath } from '../lab/files/package-path.js';
import { startManet } from './support/process.js';

const examples = readdirSync(packagePath('configs')).filter((name) => name.endsWith('.yaml'));

test.each(examples)('configs/%s runs and meets its expectations', async (name) => {
  const { status, stdout, stderr } = await startManet(['simulate', packagePath('configs', name), '--json']).ended;
  expect(status, stderr).toBe(0);
  expect(stderr).not.toContain('warning');
  expect(JSON.parse(stdout).expectations.length).toBeGreaterThan(0);
});
