import type { WebSocket } from 'ws';
import { messageOf } from '../../../core/run-error.js';
import { ControlError, ErrorCode, MAX_MESSAGE_BYTES } from '../errors.js';
import { TOPICS } from '../topics.js';
import type { Broadcaster, Outlet } from './broadcaster.js';
import { callMethod } from './methods.js';
import type { Subject } from './subject.js';

export const SESSION_LIMITS = {
  /** A longer message is not even read: the connection is closed with code 1009. */
  frameBytes: 1024 * 1024,
  requestsPerSecond: 100,
  burst: 200,
  batch: 50,
  unanswered: 200,
  /** With more than this unread, a client is sent no events. */
  congestedBytes: 256 * 1024,
  /** A client that goes on asking with more than this unread is cut off. */
  unreadBytes: 8 * 1024 * 1024,
} as const;
const THROTTLE_MS = 250;

type Id = string | number | null;

/** One client's connection: JSON-RPC 2.0, within limits. */
export class Session implements Outlet {
  private allowance: number = SESSION_LIMITS.burst;
  private allowanceAtMs = performance.now();
  private unanswered = 0;

  constructor(
    private readonly socket: WebSocket,
    private readonly subject: Subject,
    private readonly broadcaster: Broadcaster,
  ) {
    socket.on('message', (data: Buffer) => void this.receive(data));
    socket.on('ping', (data) => this.admit() && !this.isCongested && socket.pong(data));
    socket.on('pong', () => this.admit());
    // ws has already closed the connection with the code for the violation.
    socket.on('error', () => {});
    socket.on('close', () => broadcaster.unsubscribe(this, TOPICS));
  }

  get isCongested(): boolean {
    return this.socket.bufferedAmount > SESSION_LIMITS.congestedBytes;
  }

  send(message: string): void {
    if (this.socket.bufferedAmount > SESSION_LIMITS.unreadBytes) this.socket.terminate();
    else if (this.socket.readyState === this.socket.OPEN) this.socket.send(message);
  }

  private async receive(data: Buffer): Promise<void> {
    if (this.socket.readyState !== this.socket.OPEN) return;
    let answer: unknown;
    try {
      const message = decode(data);
      if (Array.isArray(message)) {
        const answers = (await Promise.all(message.map((request) => this.answer(request)))).filter(Boolean);
        if (answers.length > 0) answer = answers;
      } else answer = await this.answer(message);
    } catch (error) {
      this.admit();
      answer = failure(null, error);
    }
    if (answer) this.send(JSON.stringify(answer));
  }

  /** Undefined for a notification, which gets no answer. */
  private async answer(request: unknown): Promise<object | undefined> {
    const isAdmitted = this.admit();
    const { jsonrpc, id, method, params = {} } = Object(request) as Record<string, unknown>;
    const hasValidId = id === undefined || id === null || typeof id === 'string' || typeof id === 'number';
    if (!hasValidId || jsonrpc !== '2.0' || typeof method !== 'string' || typeof params !== 'object') {
      const example = 'For example: {"jsonrpc":"2.0","id":1,"method":"stats"}';
      const error = new ControlError(ErrorCode.invalidRequest, 'this is not a JSON-RPC 2.0 request', example);
      return failure(hasValidId ? (id ?? null) : null, error);
    }
    this.unanswered++;
    try {
      if (!isAdmitted) throw tooFast(`more than ${SESSION_LIMITS.requestsPerSecond} requests a second`);
      if (this.unanswered > SESSION_LIMITS.unanswered) throw tooFast('too many requests are waiting for an answer');
      const { subject, broadcaster } = this;
      const result = await callMethod({ subject, broadcaster, outlet: this }, method, params ?? {});
      return id === undefined ? undefined : { jsonrpc, id, result };
    } catch (error) {
      return id === undefined ? undefined : failure(id, error);
    } finally {
      this.unanswered--;
    }
  }

  /** A token bucket. A client that has emptied it is not read for a while, so that refusing it costs little. */
  private admit(): boolean {
    const { burst, requestsPerSecond } = SESSION_LIMITS;
    const nowMs = performance.now();
    this.allowance = Math.min(burst, this.allowance + ((nowMs - this.allowanceAtMs) * requestsPerSecond) / 1000);
    this.allowanceAtMs = nowMs;
    if (this.allowance >= 1) {
      this.allowance--;
      return true;
    }
    if (!this.socket.isPaused) {
      this.socket.pause();
      setTimeout(() => this.socket.resume(), THROTTLE_MS).unref();
    }
    return false;
  }
}

function decode(data: Buffer): unknown {
  const { batch } = SESSION_LIMITS;
  if (data.length > MAX_MESSAGE_BYTES) {
    throw new ControlError(
      ErrorCode.tooLarge,
      `the message has ${data.length} bytes, and the limit is ${MAX_MESSAGE_BYTES}`,
    );
  }
  let message: unknown;
  try {
    message = JSON.parse(data.toString());
  } catch (error) {
    throw new ControlError(ErrorCode.parse, `the message is not JSON: ${messageOf(error)}`);
  }
  if (Array.isArray(message) && (message.length === 0 || message.length > batch)) {
    throw new ControlError(ErrorCode.invalidRequest, `a batch must hold from 1 to ${batch} requests`);
  }
  return message;
}

function tooFast(reason: string): ControlError {
  return new ControlError(ErrorCode.tooFast, reason, 'Wait a moment and send it again.');
}

function failure(id: Id, thrown: unknown): object {
  const { code, reason, suggestion } =
    thrown instanceof ControlError ? thrown : new ControlError(ErrorCode.internal, messageOf(thrown));
  return { jsonrpc: '2.0', id, error: { code, message: reason, data: suggestion ? { suggestion } : undefined } };
}
