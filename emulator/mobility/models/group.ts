import { clamp, type Point } from '../../../core/geometry.js';
import type { Random } from '../../../core/random.js';
import { pointBetween, type Waypoint } from '../waypoints.js';
import type { Area, Range } from './layouts.js';
import { wander, type Gait } from './random-waypoint.js';

export interface GroupConfig extends Gait {
  readonly area: Area;
  /** How far a member strays from its group's reference point. */
  readonly radius: number;
  /** A member's speed relative to the reference point. */
  readonly memberSpeed: Range;
}

/** Where one of the two motions gets its chances, and where it begins if that is given. */
export interface Walker {
  readonly random: Random;
  readonly start?: Point | undefined;
}

/**
 * Reference-point group mobility: the group's point follows random waypoints, and the member wanders in a disc
 * about it. Members move together because each is given an equal `group` walker.
 */
export function* groupMember(config: GroupConfig, group: Walker, member: Walker): Generator<Waypoint> {
  const [width, height] = config.area;
  // The point keeps clear of the edges, so that members do not pile up there. A narrow area squeezes the disc.
  const [reachX, reachY] = [Math.min(config.radius, 0.45 * width), Math.min(config.radius, 0.45 * height)];
  const drawReference = (): Point => ({
    x: group.random.between(reachX, width - reachX),
    y: group.random.between(reachY, height - reachY),
  });
  const drawOffset = (): Point => {
    const [share, angle] = [Math.sqrt(member.random.next()), member.random.between(0, 2 * Math.PI)];
    return { x: reachX * share * Math.cos(angle), y: reachY * share * Math.sin(angle) };
  };

  const origin = group.start ?? drawReference();
  const offset = member.start && { x: member.start.x - origin.x, y: member.start.y - origin.y };
  const reference = new Follower(wander(drawReference, config, group.random, origin));
  const stray = new Follower(wander(drawOffset, { speed: config.memberSpeed, pause: [0, 0] }, member.random, offset));
  for (let time = 0; time < Infinity; time = Math.min(reference.nextTurn, stray.nextTurn)) {
    const [a, b] = [reference.advanceTo(time), stray.advanceTo(time)];
    yield { time, x: clamp(a.x + b.x, 0, width), y: clamp(a.y + b.y, 0, height) };
  }
}

class Follower {
  private from: Waypoint;
  private to: Waypoint | undefined;

  constructor(private readonly waypoints: Iterator<Waypoint, undefined>) {
    this.from = waypoints.next().value!;
    this.to = waypoints.next().value;
  }

  get nextTurn(): number {
    return this.to?.time ?? Infinity;
  }

  advanceTo(time: number): Point {
    while (this.to && this.to.time <= time) [this.from, this.to] = [this.to, this.waypoints.next().value];
    return this.to ? pointBetween(this.from, this.to, time) : this.from;
  }
}
