import { duration } from '../../parameters.js';
import { defineProtocol } from '../protocol.js';
import { LinkStateRouting } from './link-state.js';
import { checkTimeout, SCOPE_PARAMETERS, SHORTEST_INTERVAL } from './parameters.js';
import { Relay, tableWay } from './relay.js';
import { RouteChanges } from './route-changes.js';

export default defineProtocol({
  name: 'fisheye',
  about: 'Fisheye State Routing: link state with no floods, and rarer updates about distant nodes',
  parameters: {
    ...SCOPE_PARAMETERS,
    farInterval: duration(15, 'Time between updates of the link states beyond the scope.', SHORTEST_INTERVAL),
  },

  check: (values) => checkTimeout(values, 'neighborTimeout', 'updateInterval'),

  create(context, values) {
    const changes = new RouteChanges(context, () => links.peekPaths().entries());
    const links: LinkStateRouting = new LinkStateRouting(context, {
      ...values,
      updated: () => changes.report(),
    });
    const relay = new Relay(context, links, [tableWay((destination) => links.paths().get(destination)?.nextHop)]);
    return {
      originate: (data) => relay.originate(data),
      receive(frame, rssiDbm) {
        links.receive(frame, rssiDbm);
        relay.receive(frame);
      },
      failed: (frame, withdrawn) => relay.failed(frame, withdrawn),
      nextHop: (destination) => links.peekPaths().get(destination)?.nextHop,
      routes: () =>
        links
          .peekPaths()
          .entries()
          .map(([destination, path]) => ({
            destination,
            ...path,
            valid: true,
            detail: path.hops <= values.scope ? 'in scope' : 'beyond scope',
          })),
      facts: () => ({ 'link states': links.topology.entries.size, 'route computations': links.searches }),
    };
  },
});
