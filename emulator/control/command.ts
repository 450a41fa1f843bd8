import type { Argument, Scope } from './arguments.js';
import type { Controller } from './controller.js';
import type { ControlError } from './errors.js';

export interface Reply<Result> {
  resolve(result: Result): void;
  reject(error: ControlError): void;
}

/** A result that comes later. It is no promise, because each step must fall at the same instant on every clock. */
export type Deferred<Result> = (reply: Reply<Result>) => void;

export type Arguments = Readonly<Record<string, Argument>>;
export type ValuesOf<A extends Arguments> = { readonly [Name in keyof A]: ReturnType<A[Name]['read']> };

/** One row of the table that feeds the API, the shell, its help and completion, the page and a scenario's events. */
export interface Command<A extends Arguments = Arguments, Result = unknown> {
  readonly about: string;
  readonly example?: string;
  /** In the order in which they are typed. The keys name the API's parameters. */
  readonly args: A;
  /**
   * `reads` leaves the run alone, and `paces` only sets its pace. The others are kept by `save`: `changes` alters
   * the network, and `probes` sends packets through it to get an answer.
   */
  readonly effect: 'reads' | 'paces' | 'changes' | 'probes';
  /** Throws if arguments that are each valid do not go together. */
  check?(values: ValuesOf<A>, scope: Scope): void;
  run(controller: Controller, values: ValuesOf<A>): Result | Deferred<Result>;
  show(result: Result): string;
  /** Whether the result is bad news, which a script should see as a failure. */
  failed?(result: Result): boolean;
}

/** A command with its arguments read. */
export interface Invocation {
  readonly name: string;
  readonly command: Command;
  readonly values: ValuesOf<Arguments>;
  /** As it would be typed. */
  readonly line: string;
}

/** Lets TypeScript infer a command's values from its arguments, and its result from `run`. */
export function defineCommand<A extends Arguments, Result>(command: Command<A, Result>): Command<A, Result> {
  return command;
}

/** Whether `save` writes it as an event. */
export function isKept({ effect }: Command): boolean {
  return effect === 'changes' || effect === 'probes';
}

export function usageOf(name: string, { args }: Command): string {
  const parts = Object.entries(args).map(([key, { form, label, isOptional }]) => {
    const words = form === 'flag' ? key : form === 'keyword' ? `${key} ${label}` : label;
    return isOptional ? `[${words}]` : words;
  });
  return [name, ...parts].join(' ');
}
