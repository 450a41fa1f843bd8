import { describeProblem } from '../../core/input-error.js';

/** A longer message to the server is refused. */
export const MAX_MESSAGE_BYTES = 64 * 1024;

/** JSON-RPC error codes. The first five are the standard's. */
export const ErrorCode = {
  parse: -32700,
  invalidRequest: -32600,
  unknownMethod: -32601,
  invalidParams: -32602,
  internal: -32603,
  /** The command is well formed, but cannot be done now. */
  refused: -32000,
  tooLarge: -32001,
  tooFast: -32002,
} as const;

/** A request that was not carried out. The run goes on. */
export class ControlError extends Error {
  override readonly name = 'ControlError';

  constructor(
    readonly code: number,
    readonly reason: string,
    readonly suggestion?: string | undefined,
  ) {
    super(describeProblem({ cause: reason, suggestion }));
  }
}

export function invalid(reason: string, suggestion?: string): ControlError {
  return new ControlError(ErrorCode.invalidParams, reason, suggestion);
}

export function refused(reason: string, suggestion?: string): ControlError {
  return new ControlError(ErrorCode.refused, reason, suggestion);
}
