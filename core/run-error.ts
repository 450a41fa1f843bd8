/** The run failed for a reason that the user can act on. Commands print the message alone and exit with status 1. */
export class RunError extends Error {
  override readonly name = 'RunError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
