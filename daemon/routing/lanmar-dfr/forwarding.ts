import type { Address } from '../../../core/address.js';
import type { Point } from '../../../core/geometry.js';
import { seconds } from '../../../core/time.js';
import type { Draft, Frame, Packet, Shape } from '../../../proto/messages.js';
import type { NodeContext } from '../../context.js';
import { arrow, DirectionsInUse } from '../direction/arrows.js';
import { DirectionCache, type Heading } from '../direction/direction-cache.js';
import { directionFrom, mostForward, toBearing } from '../direction/vectors.js';
import type { LinkStateRouting } from '../fisheye/link-state.js';
import type { Neighbor } from '../fisheye/neighbors.js';
import type { NeighborFilter, Way } from '../fisheye/relay.js';
import type { LinkState, Path } from '../fisheye/topology.js';
import type { LanmarExtension } from '../lanmar/extension.js';
import { toneOf, type Group, type Groups } from '../lanmar/groups.js';
import type { LandmarkEntry } from '../lanmar/landmarks.js';
import type { Coordinates } from './coordinates.js';
import { virtualDestination } from './look-ahead.js';

export interface ForwardingValues {
  readonly directionTimeout: number;
  readonly lookAhead: boolean;
}

/** Learns a direction to each group from LANMAR's updates, and finds next hops along it. */
export class DirectionForwarding implements LanmarExtension {
  private readonly directions: DirectionCache;
  private readonly inUse: DirectionsInUse;

  readonly lastResort: Way = {
    counter: 'directionForwards',
    nextHop: (destination, isAllowed) => this.nextHop(destination, isAllowed),
    dropReason: (destination) =>
      this.headingFor(destination) && this.coordinates.of(this.context.id) ? 'no-neighbor-in-direction' : undefined,
  };

  constructor(
    private readonly context: NodeContext,
    private readonly values: ForwardingValues,
    private readonly links: LinkStateRouting,
    private readonly groups: Groups,
    private readonly coordinates: Coordinates,
  ) {
    this.directions = new DirectionCache(context, seconds(values.directionTimeout));
    this.inUse = new DirectionsInUse(context);
  }

  annotateLinkState(neighbors: readonly Neighbor[]): Draft<LinkState> {
    return this.coordinates.annotateLinkState(neighbors);
  }

  annotateLandmark(group: Group): Draft<LandmarkEntry> {
    const heading = this.directions.get(group);
    return heading ? this.coordinates.writeDirection(heading) : {};
  }

  headers(): Draft<Packet> {
    return this.coordinates.headers();
  }

  offered(group: Group, entry: LandmarkEntry, frame: Frame): void {
    this.directions.learn(group, { origin: entry.address, sequence: entry.sequence, hops: entry.hops }, () => {
      const here = this.coordinates.of(this.context.id);
      const at = this.coordinates.ofSender(frame);
      const direction = here && at && directionFrom(here, at);
      return direction && { predecessor: frame.from, at, direction, onward: this.coordinates.readDirection(entry, at) };
    });
  }

  carrying(destination: Address): void {
    const group = this.groups.of(destination);
    if (group !== undefined && destination !== this.context.id) this.inUse.note(group);
  }

  describe(group: Group): string | undefined {
    const heading = this.directions.get(group);
    if (!heading) return undefined;
    const axes = this.coordinates.areGlobal ? '' : ' on its own axes';
    return `direction ${toBearing(heading.direction) % 360}°${axes}`;
  }

  shapes(): Shape[] {
    return this.inUse.keys().flatMap((group): Shape[] => {
      const heading = this.directions.get(group);
      if (!heading) return [];
      const shape = arrow(this.context, heading.direction, '', toneOf(group));
      if (this.coordinates.areGlobal) return [shape];
      return heading.references.map(({ predecessor }) => ({
        ...shape,
        kind: 'link',
        nodes: [this.context.id, predecessor],
        points: [],
      }));
    });
  }

  private headingFor(destination: Address): Heading | undefined {
    const group = this.groups.of(destination);
    return group === undefined ? undefined : this.directions.get(group);
  }

  private nextHop(destination: Address, isAllowed: NeighborFilter): Address | undefined {
    const heading = this.headingFor(destination);
    const here = this.coordinates.of(this.context.id);
    if (!heading || !here) return undefined;
    const nearby: (Point & Path)[] = [];
    for (const [id, { nextHop, hops }] of this.links.paths()) {
      if (hops > 2) break;
      const at = id !== destination && isAllowed(nextHop) && this.coordinates.of(id);
      if (at) nearby.push({ x: at.x, y: at.y, nextHop, hops });
    }
    const { range } = this.context.pathLoss.radio;
    const ahead = this.values.lookAhead ? virtualDestination(here, heading, nearby, range) : undefined;
    const neighbors = nearby.filter(({ hops }) => hops === 1);
    return (ahead ?? mostForward(here, heading.direction, neighbors))?.nextHop;
  }
}
