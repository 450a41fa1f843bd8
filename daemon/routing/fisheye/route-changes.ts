import type { Address } from '../../../core/address.js';
import type { NodeContext } from '../../context.js';
import type { Paths } from './topology.js';

/** Reports how a routing table differs from the one before it. */
export class RouteChanges {
  private reported: Paths = new Map();

  constructor(private readonly context: Pick<NodeContext, 'routeChanged'>) {}

  report(paths: Paths): void {
    const before = this.reported;
    if (paths === before) return;
    this.reported = paths;
    const compare = (destination: Address, nextHop: Address | undefined): void => {
      if (before.get(destination)?.nextHop !== nextHop) this.context.routeChanged(destination, nextHop);
    };
    for (const [destination, { nextHop }] of paths) compare(destination, nextHop);
    for (const destination of before.keys()) if (!paths.has(destination)) compare(destination, undefined);
  }
}
