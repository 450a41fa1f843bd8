import { clamp, distance, type Point } from '../../../core/geometry.js';
import type { Random } from '../../../core/random.js';
import type { Waypoint } from '../waypoints.js';
import type { Area } from './layouts.js';
import type { Gait } from './random-waypoint.js';

export interface ManhattanConfig extends Gait {
  readonly area: Area;
  /** Across and down. Streets run between the blocks and round the edge. */
  readonly blocks: readonly [number, number];
  readonly turnProbability: number;
  readonly pauseProbability: number;
}

/** Each is a left turn from the one before. */
const HEADINGS: readonly Point[] = [
  { x: 1, y: 0 },
  { x: 0, y: 1 },
  { x: -1, y: 0 },
  { x: 0, y: -1 },
];

/** Drives along a grid of streets. At each crossing the node may pause, may turn, and draws a new speed. */
export function* manhattan(config: ManhattanConfig, random: Random, start?: Point): Generator<Waypoint> {
  const [columns, rows] = config.blocks;
  const [blockWidth, blockHeight] = [config.area[0] / columns, config.area[1] / rows];
  const pointOf = ({ x, y }: Point): Point => ({ x: x * blockWidth, y: y * blockHeight });
  const beyond = ({ x, y }: Point, way: number): Point => ({ x: x + HEADINGS[way]!.x, y: y + HEADINGS[way]!.y });
  const isOnGrid = ({ x, y }: Point): boolean => x >= 0 && x <= columns && y >= 0 && y <= rows;

  let crossing: Point;
  let heading: number;
  do {
    crossing = { x: random.below(columns + 1), y: random.below(rows + 1) };
    heading = random.below(4);
  } while (!isOnGrid(beyond(crossing, (heading + 2) % 4)));
  const behind = random.next();
  let here = pointOf({ x: crossing.x - behind * HEADINGS[heading]!.x, y: crossing.y - behind * HEADINGS[heading]!.y });
  if (start) {
    here = start;
    crossing = {
      x: clamp(Math.round(start.x / blockWidth), 0, columns),
      y: clamp(Math.round(start.y / blockHeight), 0, rows),
    };
  }

  for (let time = 0; ;) {
    yield { time, ...here };
    const speed = random.between(...config.speed);
    if (speed === 0) return;
    time += distance(here, pointOf(crossing)) / speed;
    here = pointOf(crossing);
    // Every draw is made at every crossing, so that a change of one probability leaves the other choices alone.
    const pause = random.between(...config.pause);
    if (random.chance(config.pauseProbability)) {
      yield { time, ...here };
      time += pause;
    }
    const turns = [(heading + 1) % 4, (heading + 3) % 4].filter((way) => isOnGrid(beyond(crossing, way)));
    const turn = turns[random.below(turns.length)]!;
    if (random.chance(config.turnProbability) || !isOnGrid(beyond(crossing, heading))) heading = turn;
    crossing = beyond(crossing, heading);
  }
}
