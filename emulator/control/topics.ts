import type { States, Streams, Topic } from './api.js';

export const STATE_TOPICS = [
  'status',
  'positions',
  'links',
  'faults',
  'paths',
  'overlays',
  'statistics',
] as const satisfies (keyof States)[];
const STREAM_TOPICS = ['frames', 'packets', 'drops', 'routes', 'log', 'tables'] as const satisfies (keyof Streams)[];
export const TOPICS: readonly Topic[] = [...STATE_TOPICS, ...STREAM_TOPICS];

export function isTopic(name: unknown): name is Topic {
  return TOPICS.includes(name as Topic);
}

export function isState(topic: Topic): topic is keyof States {
  return (STATE_TOPICS as readonly Topic[]).includes(topic);
}
