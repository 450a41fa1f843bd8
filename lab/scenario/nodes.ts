import { MAX_NODE_ID, type Address } from '../../core/address.js';
import type { Point } from '../../core/geometry.js';
import { LIMITS } from '../../core/limits.js';
import type { SourceDocument } from './document.js';
import type { Path } from './issues.js';
import type { ScenarioInput } from './schema.js';

export interface NodeSpec {
  readonly id: Address;
  /** Where the scenario declares the node. */
  readonly path: Path;
  readonly at?: Point | undefined;
  readonly pinned?: boolean | undefined;
  readonly group?: number | undefined;
}

/** For messages: "0-4, 7, 9-12". */
export function showIds(ids: readonly Address[], maxRuns = 8): string {
  const runs: [Address, Address][] = [];
  for (const id of ids) {
    const last = runs.at(-1);
    if (last?.[1] === id - 1) last[1] = id;
    else runs.push([id, id]);
  }
  const shown = runs.slice(0, maxRuns).map(([first, last]) => (first === last ? first : `${first}-${last}`));
  return shown.join(', ') + (runs.length > shown.length ? ', …' : '');
}

/** The scenario's nodes in order of id. A trace brings its own nodes, and a list describes or adds to them. */
export function listNodes(document: SourceDocument, input: ScenarioInput['nodes'], traced?: Address[]): NodeSpec[] {
  const nodes = new Map<Address, NodeSpec>();
  traced?.sort((a, b) => a - b);
  if (typeof input === 'number' && traced) {
    if (input > traced.length) {
      document.fail(['nodes'], `nodes is ${input}, but the trace has ${traced.length}`, 'Leave nodes out to use all.');
    }
    if (input < traced.length) {
      document.warn(['nodes'], `only the first ${input} of the trace's ${traced.length} nodes are used`);
    }
    return traced.slice(0, input).map((id) => ({ id, path: ['nodes'] }));
  }
  if (input === undefined && !traced) {
    document.fail([], 'nodes is missing', 'Give a count, as in "nodes: 20", a list, or a trace under mobility.');
  }

  let next = 0;
  for (const [index, entry] of (typeof input === 'number' ? [{ count: input }] : (input ?? [])).entries()) {
    const path = ['nodes', index];
    const { id: first = next, count = 1, at, pinned, group } = entry;
    next = first + count;
    if (next > MAX_NODE_ID + 1) document.fail(path, `node ids go up to ${MAX_NODE_ID}, not ${next - 1}`);
    for (let id = first; id < next && nodes.size <= LIMITS.nodes; id++) {
      if (nodes.has(id)) document.fail(path, `node ${id} is listed twice`, 'Give each node its own id.');
      nodes.set(id, { id, path, at: at && { x: at[0], y: at[1] }, pinned, group });
    }
  }
  for (const id of traced ?? []) if (!nodes.has(id)) nodes.set(id, { id, path: ['mobility', 'file'] });
  if (nodes.size > LIMITS.nodes) document.fail(['nodes'], `there are more than ${LIMITS.nodes} nodes, the limit`);
  return [...nodes.values()].sort((a, b) => a.id - b.id);
}
