export interface Point {
  readonly x: number;
  readonly y: number;
}

/** Pixels kept free around the area, for the switches and the legend. */
const MARGIN = { x: 28, y: 48 };
const ZOOM = { min: 0.05, max: 200 };

/** Maps metres, with y upwards, to the canvas's pixels. */
export class Camera {
  width = 1;
  height = 1;
  private centre: Point = { x: 0, y: 0 };
  private span: Point = { x: 1, y: 1 };
  private zoom = 1;

  /** Pixels a metre. */
  get scale(): number {
    const room = { x: Math.max(1, this.width - 2 * MARGIN.x), y: Math.max(1, this.height - 2 * MARGIN.y) };
    return this.zoom * Math.min(room.x / this.span.x, room.y / this.span.y);
  }

  /** Shows all of these points, and at least `minSpan` metres each way. */
  fit(points: readonly Point[], minSpan: number): void {
    const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
    const [left, right, bottom, top] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    this.centre = { x: (left + right) / 2, y: (bottom + top) / 2 };
    this.span = { x: Math.max(minSpan, right - left), y: Math.max(minSpan, top - bottom) };
    this.zoom = 1;
  }

  toScreen({ x, y }: Point): Point {
    const { scale, centre } = this;
    return { x: this.width / 2 + (x - centre.x) * scale, y: this.height / 2 - (y - centre.y) * scale };
  }

  toWorld({ x, y }: Point): Point {
    const { scale, centre } = this;
    return { x: centre.x + (x - this.width / 2) / scale, y: centre.y - (y - this.height / 2) / scale };
  }

  /** Slides the map until this place is under this pixel. */
  pin(place: Point, pixel: Point): void {
    const there = this.toWorld(pixel);
    this.centre = { x: this.centre.x + place.x - there.x, y: this.centre.y + place.y - there.y };
  }

  zoomBy(factor: number, pixel: Point = { x: this.width / 2, y: this.height / 2 }): void {
    const place = this.toWorld(pixel);
    this.zoom = Math.min(ZOOM.max, Math.max(ZOOM.min, this.zoom * factor));
    this.pin(place, pixel);
  }
}

export function between(a: Point, b: Point, share: number): Point {
  return { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
}

export function gap(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

export function gapToSegment(point: Point, a: Point, b: Point): number {
  const along = ((point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y)) / (gap(a, b) ** 2 || 1);
  return gap(point, between(a, b, Math.min(1, Math.max(0, along))));
}
