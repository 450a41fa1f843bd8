import { basename, dirname, extname, resolve } from 'node:path';
import type { Address } from '../../core/address.js';
import { NEVER, seconds } from '../../core/time.js';
import type { NetworkFacts } from '../../daemon/routing/protocol.js';
import { DEFAULT_RADIO, type RadioConfig } from '../../emulator/channel/radio.js';
import { DEFAULT_GPS } from '../../emulator/gps.js';
import { readDocument, SourceDocument } from './document.js';
import { readExpectations } from './expectations.js';
import { neighborsWithin, placeNodes } from './links.js';
import { buildMotion, type Motion } from './motion.js';
import { NamedFiles } from './named-files.js';
import { listNodes } from './nodes.js';
import { applyOverrides, type Overrides } from './overrides.js';
import { chooseProtocol, replaceProtocol } from './protocol.js';
import type { Scenario, TimedCommand } from './scenario.js';
import { scenarioSchema, type ScenarioInput } from './schema.js';
import { buildFlows } from './traffic.js';

export type { Overrides };

/** Reads a scenario from a YAML or JSON file. Bad input throws an InputError. */
export async function loadScenario(file: string, overrides: Overrides = {}): Promise<Scenario> {
  return assemble(await readDocument(file), basename(file, extname(file)), dirname(file), overrides);
}

/** Makes a scenario from the data that a file would hold. Its paths are relative to `directory`. */
export async function buildScenario(
  document: object,
  { directory = '.', name = 'scenario', ...overrides }: Overrides & { directory?: string; name?: string } = {},
): Promise<Scenario> {
  return assemble(new SourceDocument(document, () => undefined), name, directory, overrides);
}

/** Checks a document and builds its scenario. Its paths are relative to `folder`. */
export async function assemble(
  document: SourceDocument,
  name: string,
  folder: string,
  overrides: Overrides,
): Promise<Scenario> {
  if (overrides.protocol !== undefined) await replaceProtocol(document, overrides.protocol);
  applyOverrides(document, overrides);
  const input = document.validate(scenarioSchema);
  const {
    seed = 1,
    duration = NEVER,
    warmup = 0,
    traffic = [],
    mobility = { model: 'static', layout: 'random' },
  } = input;
  if (warmup >= duration) {
    document.fail(
      ['warmup'],
      `a warm-up of ${warmup} s leaves nothing of a run of ${duration} s`,
      'The duration includes the warm-up.',
    );
  }
  const files = new NamedFiles(document, resolve(folder));
  const radio = settleRadio(document, input.radio);

  const trace =
    mobility.model === 'trace' ? await (await import('./trace.js')).loadTrace(document, mobility, files) : undefined;
  const nodes = listNodes(document, input.nodes, trace && [...trace.waypoints.keys()]);
  const flows = await buildFlows(document, { traffic, ids: nodes.map(({ id }) => id), seed, duration, files });
  const endpoints = new Set(flows.flatMap(({ source, destination }) => [source, destination]));
  const motion = buildMotion(document, {
    mobility,
    nodes,
    trace,
    area: input.area,
    range: radio.range,
    seed,
    endpoints,
  });
  const network = describeNetwork(motion, radio);
  const switches = trace?.commands.filter(({ id, at }) => motion.tracks.has(id) && at < seconds(duration)) ?? [];

  return {
    name,
    source: {
      directory: files.directory,
      document: document.data,
      files: files.list,
      trace: trace && { format: trace.format, names: trace.names },
    },
    seed,
    duration: seconds(duration),
    warmup: seconds(warmup),
    area: motion.area,
    tracks: motion.tracks,
    network,
    ...(await chooseProtocol(document, input.protocol, files, network)),
    radio,
    gps: { ...DEFAULT_GPS, ...input.gps },
    measure: { pathOptimality: input.measure?.pathOptimality ?? false },
    flows,
    events: [...switches, ...readEvents(document, input)].sort((a, b) => a.at - b.at),
    expectations: readExpectations(document, input.expect ?? {}),
    warnings: document.warnings,
  };
}

function settleRadio(document: SourceDocument, input: ScenarioInput['radio']): RadioConfig {
  const { range, bitrate } = { ...DEFAULT_RADIO, ...input };
  const carrierSenseRange = (range * DEFAULT_RADIO.carrierSenseRange) / DEFAULT_RADIO.range;
  const basicRate = Math.min(bitrate, DEFAULT_RADIO.basicRate);
  const radio = { ...DEFAULT_RADIO, carrierSenseRange, basicRate, ...input };
  if (radio.carrierSenseRange < range) {
    const cause = `the carrier-sense range of ${radio.carrierSenseRange} m is below the range of ${range} m`;
    document.fail(['radio', 'carrierSenseRange'], cause, 'Raise it, or leave it out to make it 2.2 times the range.');
  }
  return radio;
}

function describeNetwork({ area, tracks, groups }: Motion, radio: RadioConfig): NetworkFacts {
  let neighbors: Map<Address, Address[]> | undefined;
  return {
    ids: [...tracks.keys()],
    radio,
    area,
    groupOf: (id) => groups.get(id),
    neighborsOf: (id) => (neighbors ??= neighborsWithin(placeNodes(tracks, 0), radio.range)).get(id) ?? [],
  };
}

function readEvents(document: SourceDocument, { events = [], duration = NEVER }: ScenarioInput): TimedCommand[] {
  const late = events.findIndex(({ at }) => at > duration);
  if (late >= 0) document.warn(['events', late], `this event comes after the run ends at ${duration} s`);
  return events.map(({ at, do: command }, index) => ({
    at: seconds(at),
    command,
    origin: document.originOf(['events', index, 'do']),
  }));
}
