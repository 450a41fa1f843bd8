import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { stringify } from 'yaml';
import { shellWord } from '../../core/quote.js';
import type { Run } from './plan.js';
import { runJobs, type PoolOptions } from './pool.js';
import { save, type Store, type StoredRun } from './store.js';

export interface Failure {
  readonly run: Run;
  readonly error: string;
  /** A command that makes this run alone. */
  readonly command: string;
}

export interface Listener {
  finished(run: StoredRun): void;
  failed(failure: Failure): void;
}

/** Makes the runs, and stores each as it ends. */
export async function execute(
  runs: readonly Run[],
  store: Store,
  options: PoolOptions,
  listener: Listener,
): Promise<void> {
  await runJobs(runs, options, (run, outcome) => {
    const { key, inputs } = run;
    const scenarioFile = join(store.failures, `${key}.yaml`);
    if ('error' in outcome) {
      save(scenarioFile, stringify(run.standalone));
      listener.failed({ run, error: outcome.error, command: commandLine(['simulate', resolve(scenarioFile)]) });
      return;
    }
    const origin = { build: options.build, runtime: process.versions.node, finishedAt: new Date().toISOString() };
    const stored: StoredRun = { formatVersion: 1, key, ...origin, inputs, summary: outcome.summary };
    store.put(stored);
    rmSync(scenarioFile, { force: true });
    listener.finished(stored);
  });
}

/** Quoted for a POSIX shell. */
export function commandLine(words: readonly string[]): string {
  return ['manet', ...words.map(shellWord)].join(' ');
}
