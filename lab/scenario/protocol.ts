import * as z from 'zod';
import { InputError, type Origin } from '../../core/input-error.js';
import { escapeControls } from '../../core/quote.js';
import { defaultsOf, type Parameter, type Parameters } from '../../daemon/parameters.js';
import type { NetworkFacts, Protocol } from '../../daemon/routing/protocol.js';
import { loadProtocol } from '../../daemon/routing/registry.js';
import type { ProtocolChoice } from '../../proto/node-contract.js';
import { isData, type SourceDocument } from './document.js';
import type { NamedFiles } from './named-files.js';
import { showIds } from './nodes.js';
import type { ScenarioInput } from './schema.js';
import { requireFile } from './text-file.js';
import { flag, NODE_ID, quantity } from './values.js';

const DEFAULT_PROTOCOL = 'aodv';

function schemaOf(parameter: Parameter): z.ZodType {
  switch (parameter.kind) {
    case 'number':
      return quantity(parameter, parameter.about);
    case 'boolean':
      return flag(parameter.about);
    case 'choice':
      return z.enum(parameter.choices).describe(parameter.about);
    case 'node-rows': {
      const row = z.strictObject(Object.fromEntries(parameter.columns.map((name) => [name, quantity(NODE_ID)])));
      return z.array(row).describe(parameter.about);
    }
  }
}

export function parametersSchema(parameters: Parameters): z.ZodObject {
  const shape = Object.entries(parameters).map(([name, parameter]) => [name, schemaOf(parameter).optional()]);
  return z.strictObject(Object.fromEntries(shape));
}

/** Loads a protocol, and gives its faults a place. */
async function loadAt(choice: { name: string; module?: string }, place: () => Origin | undefined): Promise<Protocol> {
  try {
    return await loadProtocol(choice);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      ...error.problems.map(({ origin = place(), cause, suggestion }) => ({
        origin,
        cause: escapeControls(cause),
        suggestion,
      })),
    );
  }
}

/** Puts another protocol in the document, and keeps the parameters that it also has. */
export async function replaceProtocol(document: SourceDocument, name: string): Promise<void> {
  const origin = { file: `--protocol ${name}` };
  const { parameters } = await loadAt({ name }, () => origin);
  const { name: _name, module: _module, ...written } = isData(document.data.protocol) ? document.data.protocol : {};
  const dropped = Object.keys(written).filter((key) => !Object.hasOwn(parameters, key));
  if (dropped.length > 0) {
    document.warn(
      ['protocol', dropped[0]!],
      `${name} does not have these parameters, so they are dropped: ${dropped.join(', ')}`,
    );
  }
  document.data.protocol = Object.fromEntries(Object.entries(written).filter(([key]) => !dropped.includes(key)));
  document.set(['protocol', 'name'], name, origin);
}

export async function chooseProtocol(
  document: SourceDocument,
  input: ScenarioInput['protocol'],
  files: NamedFiles,
  network: NetworkFacts,
): Promise<{ protocol: ProtocolChoice; definition: Protocol }> {
  const {
    name = DEFAULT_PROTOCOL,
    module: file,
    ...written
  } = typeof input === 'string' ? { name: input } : (input ?? {});
  const module = file === undefined ? undefined : files.locate(['protocol', 'module'], file);
  if (module) requireFile(module, document.originOf(['protocol', 'module']));
  const definition = await loadAt({ name, module }, () => document.originOf(['protocol', module ? 'module' : 'name']));
  const given =
    Object.keys(written).length > 0
      ? document.validate(parametersSchema(definition.parameters), written, ['protocol'])
      : {};
  checkNodeRows(document, definition.parameters, given, network);
  const parameters = { ...defaultsOf(definition.parameters), ...given };

  const errors = [];
  for (const { parameter, cause, suggestion, warning } of definition.check?.(parameters, network) ?? []) {
    const problem = { origin: document.originOf(['protocol', parameter]), cause, suggestion };
    if (warning) document.warnings.push(problem);
    else errors.push(problem);
  }
  if (errors.length > 0) throw new InputError(...errors);
  return { protocol: module ? { name: definition.name, module, parameters } : { name, parameters }, definition };
}

function checkNodeRows(
  document: SourceDocument,
  specs: Parameters,
  given: Record<string, unknown>,
  { ids }: NetworkFacts,
): void {
  const known = new Set(ids);
  for (const [name, rows] of Object.entries(given)) {
    if (specs[name]!.kind !== 'node-rows') continue;
    for (const [index, row] of (rows as Record<string, number>[]).entries()) {
      const stranger = Object.values(row).find((id) => !known.has(id));
      if (stranger === undefined) continue;
      document.fail(['protocol', name, index], `there is no node ${stranger}`, `The nodes are ${showIds(ids)}.`);
    }
  }
}
