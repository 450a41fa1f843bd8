import type { Shape } from '../../emulator/control/api.js';
import { toneColour } from '../palette.js';
import { through, type Scene } from './scene.js';

const ARROW_RADII = 3.5;

/** Draws what a protocol has asked for. The page knows the kinds of shape, and nothing of what they mean. */
export function drawShape(scene: Scene, { kind, nodes, points, label, tone }: Shape): void {
  const { pen, camera, radius } = scene;
  const colour = toneColour(tone);
  const [x = 0, y = 0, width = 0, height = 0] = points;
  const places = through(scene, nodes);
  const [place] = places;
  if (kind === 'box') {
    const [topLeft, bottomRight] = [camera.toScreen({ x, y: y + height }), camera.toScreen({ x: x + width, y })];
    pen.box(topLeft, bottomRight, { fill: `${colour}10`, stroke: `${colour}55` });
    if (width * camera.scale > 40) pen.text(label, { x: topLeft.x + 4, y: topLeft.y + 9 }, `${colour}bb`, 10, 'left');
  } else if (kind === 'link') pen.lines([places], { stroke: colour, width: 1.5, alpha: 0.8, dash: [1.5, 3] });
  else if (kind === 'mark' && place) {
    pen.circle(place, radius + 2.5, { stroke: colour, width: 3, alpha: 0.8 });
    if (label) pen.tag(label, { x: place.x, y: place.y - radius - 12 }, colour);
  } else if (kind === 'arrow' && place && (x !== 0 || y !== 0)) {
    const reach = (ARROW_RADII * radius) / Math.hypot(x, y);
    const tip = { x: place.x + x * reach, y: place.y - y * reach };
    pen.lines([[place, tip]], { stroke: colour, width: 1.5 });
    pen.arrowHead(place, tip, -2, colour, 7);
    if (label) pen.text(label, { x: tip.x, y: tip.y + (y > 0 ? -10 : 10) }, colour);
  }
}
