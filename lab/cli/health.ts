import { writeFile } from 'node:fs';
import { HEARTBEAT_MS } from '../../proto/envelope.js';

/** Touches the file named by MANET_HEALTH_FILE. Reading its age costs a health check far less than starting Node.js. */
export function showHealth(): void {
  const file = process.env.MANET_HEALTH_FILE;
  // A failure shows as a failed check, and must not end the run.
  if (file) writeFile(file, 'alive\n', () => {});
}

export function keepShowingHealth(): void {
  showHealth();
  if (process.env.MANET_HEALTH_FILE) setInterval(showHealth, HEARTBEAT_MS).unref();
}
