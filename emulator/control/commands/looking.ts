import { NEVER, toSeconds } from '../../../core/time.js';
import { FlowKind } from '../../../proto/messages.js';
import type { NodeDetails, Statistics } from '../api.js';
import { defineCommand, type Deferred } from '../command.js';
import type { Controller } from '../controller.js';
import { faultsOf, linksOf, positionsOf } from '../snapshots.js';
import { describeFault, listCounts, pairs, percent, round, table } from '../text.js';
import { checkDistinct, ONE_NODE, TWO_NODES } from './common.js';

const FROM_THE_NODE = {
  args: ONE_NODE,
  effect: 'reads',
  run({ inspector }: Controller, { node }: { node: number }): Deferred<NodeDetails> {
    return (reply) => inspector.ask(node, reply);
  },
} as const;

export const LOOKING = {
  nodes: defineCommand({
    about: 'List the nodes: state, position, speed and number of links',
    args: {},
    effect: 'reads',
    run: ({ world }) => ({
      nodes: positionsOf(world).map((node) => {
        const { vx, vy } = world.mobility.legAt(node.id, world.now);
        return { ...node, speed: round(Math.hypot(vx, vy), 2), links: world.channel.neighbors(node.id).length };
      }),
    }),
    show: ({ nodes }) =>
      table(
        ['node', 'state', 'x', 'y', 'm/s', 'links'],
        nodes.map(({ id, state, x, y, speed, links }) => [
          id,
          state,
          x.toFixed(1),
          y.toFixed(1),
          speed.toFixed(1),
          links,
        ]),
      ),
  }),

  links: defineCommand({
    about: 'List the links that work both ways',
    args: {},
    effect: 'reads',
    run: ({ world }) => ({ links: linksOf(world).map(([a, b]) => ({ a, b, ...world.channel.explain(a, b) })) }),
    show: ({ links }) =>
      links.length === 0
        ? 'No two nodes have a link.'
        : table(
            ['a', 'b', 'metres', 'dBm', 'margin dB', 'loss', 'faults'],
            links.map(({ a, b, distance, rssiDbm, marginDb, lossProbability, faults }) => [
              a,
              b,
              ...[distance, rssiDbm, marginDb].map((value) => value.toFixed(1)),
              percent(lossProbability),
              faults.join(', '),
            ]),
          ),
  }),

  routes: defineCommand({ about: "Show a node's routing table", ...FROM_THE_NODE, show: showRoutes }),
  neighbors: defineCommand({ about: 'Show whom a node has heard lately', ...FROM_THE_NODE, show: showNeighbors }),
  inspect: defineCommand({
    about: "Show a node's routes, neighbours, GPS fix and counters",
    ...FROM_THE_NODE,
    show(details: NodeDetails) {
      const { gps, facts, counters } = details;
      const fix = gps ? `${gps.x}, ${gps.y}, moving ${gps.vx}, ${gps.vy} m/s` : 'no fix';
      const rest = pairs([['GPS', fix], ...Object.entries(facts), ...Object.entries(counters)]);
      return [showRoutes(details), showNeighbors(details), rest].join('\n\n');
    },
  }),

  facts: defineCommand({
    about: 'Show what the protocol says of every node that is up, such as its role',
    args: {},
    effect: 'reads',
    run({ inspector }): Deferred<{ nodes: Pick<NodeDetails, 'node' | 'facts'>[] }> {
      return (reply) =>
        inspector.askAll((answers) => reply.resolve({ nodes: answers.map(({ node, facts }) => ({ node, facts })) }));
    },
    show({ nodes }) {
      const names = [...new Set(nodes.flatMap(({ facts }) => Object.keys(facts)))];
      if (names.length === 0) return 'No node has anything to say.';
      return table(
        ['node', ...names],
        nodes.map(({ node, facts }) => [node, ...names.map((name) => facts[name] ?? '-')]),
      );
    },
  }),

  flows: defineCommand({
    about: 'List the flows',
    args: {},
    effect: 'reads',
    run: ({ world }) => ({
      flows: [...world.flows.values()].map(({ id, kind, source, destination, rate, bytes, start, stop }) => ({
        id,
        type: kind === FlowKind.TCP ? 'tcp' : 'cbr',
        from: source,
        to: destination,
        rate: kind === FlowKind.TCP ? null : rate,
        bytes,
        start: toSeconds(start),
        stop: stop === NEVER ? null : toSeconds(stop),
        state: world.now >= stop ? 'stopped' : world.now < start ? 'waiting' : 'running',
      })),
    }),
    show: ({ flows }) =>
      flows.length === 0
        ? 'There are no flows. Start one with "flow add A B".'
        : table(
            ['flow', 'type', 'from', 'to', 'packets/s', 'bytes', 'state'],
            flows.map(({ id, type, from, to, rate, bytes, state }) => [id, type, from, to, rate ?? '-', bytes, state]),
          ),
  }),

  faults: defineCommand({
    about: 'List the faults in force',
    args: {},
    effect: 'reads',
    run: ({ world }) => ({ faults: faultsOf(world) }),
    show: ({ faults }) => faults.map(describeFault).join('\n') || 'No fault is in force.',
  }),

  stats: defineCommand({
    about: 'Show the results so far',
    args: {},
    effect: 'reads',
    run: ({ host }) => host.statistics(),
    show: showStatistics,
  }),

  explain: defineCommand({
    about: 'Say how well B hears A, and why',
    args: TWO_NODES,
    effect: 'reads',
    check: checkDistinct,
    run: ({ world: { channel } }, { a, b }) => ({ a, b, ...channel.explain(a, b), reverse: channel.explain(b, a) }),
    show({ a, b, reverse, ...forward }) {
      const eachWay = (describe: (view: typeof reverse) => string): string => {
        const [there, back] = [describe(forward), describe(reverse)];
        return there === back ? there : `${a} → ${b}: ${there}; ${b} → ${a}: ${back}`;
      };
      const { distance, rssiDbm, marginDb } = forward;
      return pairs([
        ['distance', `${distance.toFixed(1)} m`],
        ['signal strength', `${rssiDbm.toFixed(1)} dBm`],
        ['margin', `${marginDb.toFixed(1)} dB${marginDb < 0 ? ' (out of range)' : ''}`],
        ['loss probability', eachWay(({ lossProbability }) => percent(lossProbability))],
        ['faults', eachWay(({ faults }) => faults.join(', ') || 'none')],
      ]);
    },
  }),
};

function showRoutes({ node, routes, omittedRoutes }: NodeDetails): string {
  if (routes.length === 0) return `Node ${node} has no routes.`;
  const rows = routes.map(({ destination, nextHop, hops, valid, detail }) => {
    return [destination, nextHop ?? '-', hops, valid ? 'valid' : 'invalid', detail];
  });
  const more = omittedRoutes > 0 ? `\nand ${omittedRoutes} more` : '';
  return table(['destination', 'next hop', 'hops', 'state', 'detail'], rows) + more;
}

function showNeighbors({ node, neighbors }: NodeDetails): string {
  if (neighbors.length === 0) return `Node ${node} has heard nobody lately. "links" lists who is in range.`;
  const rows = neighbors.map(({ id, rssiDbm, age }) => [id, rssiDbm.toFixed(1), age.toFixed(1)]);
  return table(['neighbour', 'dBm', 'seconds ago'], rows);
}

function showStatistics(statistics: Statistics): string {
  const { sent, delivered, inFlight, deliveryRatio, delayMs, meanHops, fidelity } = statistics;
  const figure = (value: number | null): string => value?.toFixed(2) ?? '-';
  const rows: [string, string | number][] = [
    ['packets', `${sent} sent, ${delivered} delivered (${percent(deliveryRatio)}), ${inFlight} in flight`],
    ['drops', listCounts(statistics.drops)],
    ['delay', `mean ${figure(delayMs.mean)} ms, p50 ${figure(delayMs.p50)} ms, p99 ${figure(delayMs.p99)} ms`],
    ['mean hops', figure(meanHops)],
    ['goodput', `${figure(statistics.goodputKbps)} kbps`],
    ['control', listCounts(statistics.control)],
    ['routing load', figure(statistics.routingLoad)],
    ['discoveries', statistics.discoveries],
  ];
  if (fidelity) {
    const { valid, lagMs, hostDrops } = fidelity;
    rows.push([
      'fidelity',
      `${valid ? 'valid' : 'NOT VALID'}: p99 lag ${figure(lagMs.p99)} ms, ${hostDrops} host drops`,
    ]);
  }
  return pairs(rows);
}
