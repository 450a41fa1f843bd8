/** Where a value came from: a file and line, or a flag such as `--set seed=x`. */
export interface Origin {
  readonly file: string;
  readonly line?: number | undefined;
}

export interface Problem {
  readonly origin?: Origin | undefined;
  readonly cause: string;
  readonly suggestion?: string | undefined;
}

/** The user's input is wrong. Commands print the message alone and exit with status 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
  readonly problems: readonly Problem[];

  constructor(...problems: Problem[]) {
    super(problems.map(describeProblem).join('\n'));
    this.problems = problems;
  }
}

export function describeProblem({ origin, cause, suggestion }: Problem): string {
  const place = origin ? `${origin.file}${origin.line === undefined ? '' : `:${origin.line}`}: ` : '';
  return `${place}${cause}${suggestion ? `\n  ${suggestion}` : ''}`;
}
