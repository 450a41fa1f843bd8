import { MAX_NODE_ID, type Address } from '../../core/address.js';
import { clamp, type Point } from '../../core/geometry.js';

const FIRST_ADDRESS: Address = MAX_NODE_ID + 1;

/** A region's index in its grid, counted row by row. */
export type Region = number;

export function addressOf(region: Region): Address {
  return FIRST_ADDRESS + region;
}

export function regionOf(address: Address): Region {
  return address - FIRST_ADDRESS;
}

export function isRegionAddress(address: Address): boolean {
  return address >= FIRST_ADDRESS;
}

/** The far corners of two diagonal neighbours are 2√2 sides apart. */
export function largestSide(range: number): number {
  return range / (2 * Math.SQRT2);
}

/** The largest side that the range covers and that divides the area's longer edge. */
export function defaultSide(area: readonly [number, number], range: number): number {
  const edge = Math.max(...area, 1);
  return edge / Math.ceil(edge / largestSide(range));
}

/** Square regions that tile the area. A point outside it belongs to the nearest region. */
export class Grid {
  readonly columns: number;
  readonly rows: number;
  readonly count: number;

  constructor(
    [width, height]: readonly [number, number],
    readonly side: number,
  ) {
    // The allowance keeps a rounding error from adding a sliver of a column.
    const cellsIn = (length: number): number => Math.max(1, Math.ceil(length / side - 1e-9));
    this.columns = cellsIn(width);
    this.rows = cellsIn(height);
    this.count = this.columns * this.rows;
  }

  at({ x, y }: Point): Region {
    const column = clamp(Math.floor(x / this.side), 0, this.columns - 1);
    return clamp(Math.floor(y / this.side), 0, this.rows - 1) * this.columns + column;
  }

  /** The number of king's moves between two regions: 1 for neighbours. */
  steps(a: Region, b: Region): number {
    return Math.max(Math.abs(this.column(a) - this.column(b)), Math.abs(this.row(a) - this.row(b)));
  }

  /** The corner with the lowest coordinates. */
  corner(region: Region): Point {
    return { x: this.column(region) * this.side, y: this.row(region) * this.side };
  }

  /** Seconds until a moving point is more than `margin` outside a region; negative if it is already. */
  timeToLeave(region: Region, { x, y, vx, vy }: Point & { vx: number; vy: number }, margin: number): number {
    const along = (cell: number, cells: number, position: number, speed: number): number => {
      const low = cell === 0 ? -Infinity : cell * this.side - margin;
      const high = cell === cells - 1 ? Infinity : (cell + 1) * this.side + margin;
      if (position < low || position > high) return -1;
      return speed === 0 ? Infinity : ((speed > 0 ? high : low) - position) / speed;
    };
    return Math.min(along(this.column(region), this.columns, x, vx), along(this.row(region), this.rows, y, vy));
  }

  /** Column and row, as in `2.1`. */
  name(region: Region): string {
    return `${this.column(region)}.${this.row(region)}`;
  }

  private column(region: Region): number {
    return region % this.columns;
  }

  private row(region: Region): number {
    return Math.floor(region / this.columns);
  }
}
