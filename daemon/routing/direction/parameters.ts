import { duration } from '../../parameters.js';

/** What both forms of Direction Forwarding need. */
export const DIRECTION_PARAMETERS = {
  directionTimeout: duration(30, 'How long a direction lasts without a new update.'),
  maxFixAge: duration(15, 'A node whose GPS fix is older than this neither gives nor uses directions.'),
};
