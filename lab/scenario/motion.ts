import type { Address } from '../../core/address.js';
import type { Point } from '../../core/geometry.js';
import { Random } from '../../core/random.js';
import { gridPoint, randomPoint, type Area } from '../../emulator/mobility/models/layouts.js';
import type { Trace } from '../../emulator/mobility/traces/trace.js';
import { positionOn, type Track } from '../../emulator/mobility/track.js';
import { RecordedTrack, stillTrack } from '../../emulator/mobility/waypoints.js';
import type { SourceDocument } from './document.js';
import type { MobilityInput, ModelInput } from './mobility-schema.js';
import { drawTracks, formGroups } from './models.js';
import type { NodeSpec } from './nodes.js';

export interface MotionInputs {
  readonly mobility: MobilityInput;
  readonly nodes: readonly NodeSpec[];
  readonly trace: Trace | undefined;
  readonly area: Area | undefined;
  readonly range: number;
  readonly seed: number;
  /** The sources and destinations of the flows. */
  readonly endpoints: ReadonlySet<Address>;
}

export interface Motion {
  readonly area: Area;
  readonly tracks: Map<Address, Track>;
  readonly groups: ReadonlyMap<Address, number>;
}

/** Nodes within range of each one, on average, in the area chosen when a scenario gives none. */
const DEFAULT_DENSITY = 15;
/** Of the radio range: next nodes of a grid hear each other, and diagonal ones do not. */
const DEFAULT_SPACING = 0.8;

export function buildMotion(document: SourceDocument, inputs: MotionInputs): Motion {
  const { mobility, trace, seed, endpoints } = inputs;
  let { nodes } = inputs;
  if (mobility.model === 'static') nodes = layOut(document, mobility, inputs);
  if (mobility.model === 'group') nodes = formGroups(document, mobility, nodes);
  const area = settleArea(document, { ...inputs, nodes });
  const groups = new Map(nodes.flatMap(({ id, group }) => (group === undefined ? [] : [[id, group] as const])));

  const isRandom = mobility.model !== 'static' && mobility.model !== 'trace';
  const drawn = isRandom ? drawTracks(document, mobility, { nodes, area, seed }) : undefined;

  function trackOf({ id, at, path }: NodeSpec): Track {
    if (mobility.model === 'static') return stillTrack(at ?? randomPoint(area, new Random(seed, 'mobility', id)));
    if (mobility.model !== 'trace') return drawn!.get(id)!;
    const waypoints = trace!.waypoints.get(id);
    if (at && waypoints) document.warn(path, `node ${id} stays at its "at", and its trace is not used`);
    if (at) return stillTrack(at);
    if (!waypoints) document.fail(path, `node ${id} is not in the trace`, 'Give it a place with "at: [x, y]".');
    return new RecordedTrack(waypoints, mobility);
  }

  const pinsEndpoints = mobility.model !== 'static' && mobility.pinFlowEndpoints;
  const tracks = new Map<Address, Track>();
  for (const node of nodes) {
    const track = trackOf(node);
    const isPinned = node.pinned ?? (pinsEndpoints && endpoints.has(node.id));
    tracks.set(node.id, isPinned ? stillTrack(node.at ?? positionOn(track.legAt(0), 0)) : track);
  }
  return { area, tracks, groups };
}

function layOut(
  document: SourceDocument,
  { layout, spacing, columns }: ModelInput<'static'>,
  { nodes, range }: MotionInputs,
): NodeSpec[] {
  if (layout !== 'grid' && columns) document.fail(['mobility', 'columns'], 'columns applies only to layout: grid');
  if (layout === 'random' && spacing) document.fail(['mobility', 'spacing'], 'spacing needs layout: grid or line');
  if (layout === 'random') return [...nodes];
  const perRow = layout === 'grid' ? (columns ?? Math.ceil(Math.sqrt(nodes.length))) : nodes.length;
  const step = spacing ?? DEFAULT_SPACING * range;
  return nodes.map((node, index) => ({ ...node, at: node.at ?? gridPoint(index, perRow, step) }));
}

/** The area as given, or else one that holds every known position. */
function settleArea(document: SourceDocument, { area, mobility, nodes, trace, range }: MotionInputs): Area {
  const low = { x: 0, y: 0 };
  const high = { x: 1, y: 1 };
  for (const { id, at } of nodes) {
    const points: readonly Point[] = at ? [at] : (trace?.waypoints.get(id) ?? []);
    for (const { x, y } of points) {
      [low.x, low.y] = [Math.min(low.x, x), Math.min(low.y, y)];
      [high.x, high.y] = [Math.max(high.x, x), Math.max(high.y, y)];
    }
  }
  const extent: Area = [Math.ceil(high.x), Math.ceil(high.y)];
  if (low.x < 0 || low.y < 0) {
    const shift = `[${Math.ceil(-low.x)}, ${Math.ceil(-low.y)}]`;
    const suggestion = trace ? `To move them inside, add ${shift} to mobility.offset.` : `Add ${shift} to every "at".`;
    const cause = 'some positions are negative, and so outside the area, which starts at (0, 0)';
    document.warn(trace ? ['mobility', 'file'] : ['nodes'], cause, suggestion);
  }
  if (area) {
    if (high.x > area[0] || high.y > area[1]) {
      document.warn(['area'], 'some positions lie outside the area', `They need [${extent.join(', ')}].`);
    }
    return area;
  }
  if (trace || (mobility.model === 'static' && nodes.every(({ at }) => at))) return extent;
  const side = 10 * Math.ceil((range * Math.sqrt((Math.PI * nodes.length) / DEFAULT_DENSITY)) / 10);
  return [Math.max(side, extent[0]), Math.max(side, extent[1])];
}
