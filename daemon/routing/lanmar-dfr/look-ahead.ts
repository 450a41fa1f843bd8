import { distance, type Point } from '../../../core/geometry.js';
import type { Heading } from '../direction/direction-cache.js';
import { mostForward, progress } from '../direction/vectors.js';

/**
 * The virtual destination of the paper's Figure 4. From each place where a predecessor stood, it finds the node
 * that the predecessor would have chosen: the most forward within range, along the predecessor's own direction.
 * Of those it takes the most forward along this node's direction.
 */
export function virtualDestination<Place extends Point>(
  here: Point,
  { direction, references }: Heading,
  candidates: readonly Place[],
  range: number,
): Place | undefined {
  const choices = references.flatMap(({ at, onward }) => {
    if (!onward) return [];
    const inRange = candidates.filter((place) => distance(at, place) <= range && progress(here, onward, place) > 0);
    return mostForward(at, onward, inRange) ?? [];
  });
  const ahead = (place: Place): number => progress(here, direction, place);
  return choices.sort((a, b) => ahead(b) - ahead(a))[0];
}
