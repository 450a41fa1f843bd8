import { readdirSync, readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { packagePath } from '../../../lab/files/package-path.js';
import { scenarioJsonSchema } from '../../../lab/scenario/json-schema.js';

const validate = new Ajv().compile(await scenarioJsonSchema());
const examples = readdirSync(packagePath('configs')).filter((name) => name.endsWith('.yaml'));

it.each(examples)('the JSON Schema accepts %s', (name) => {
  validate(parse(readFileSync(packagePath('configs', name), 'utf8'), { merge: true }));
  expect(validate.errors).toBeNull();
});

it.each([
  ['mobility: group', true],
  ['mobility: {file: a.tcl}', true],
  ['mobility: {layout: grid, spacing: 1km}', true],
  ['protocol: {module: a.js, anything: 1}', true],
  ['protocol: {name: aodv, localRepair: false}', true],
  ['protocol: {name: aodv, localRepar: false}', false],
  ['protocol: aodw', false],
  ['mobility: {model: trace}', false],
  ['mobility: {model: group, blocks: [2, 2]}', false],
  ['radio: {rang: 5}', false],
  ['events: [{at: 1}]', false],
  ['nodes: 0', false],
])('the JSON Schema judges %j as %s', (yaml, isValid) => {
  expect(validate(parse(yaml))).toBe(isValid);
});
