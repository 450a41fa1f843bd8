import { join } from 'node:path';
import type { Attachment, RunOptions } from '../clocks/run.js';
import { prepareFolder, writeWhole } from '../files/write.js';
import type { Summary } from '../metrics/summary.js';
import { EXIT_FAILED } from './failure.js';
import type { OutputFlags } from './options.js';
import { showProgress } from './progress.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
/** A terminal and npm may both pass on one Ctrl-C. */
const ECHO_MS = 1000;

/** What the commands of all three clocks share: progress, Ctrl-C, the summary and the exit status. */
export async function conduct(
  flags: OutputFlags,
  attach: readonly Attachment[],
  execute: (options: RunOptions) => Promise<Summary>,
): Promise<void> {
  if (flags.out !== undefined) prepareFolder(flags.out);
  const summary = await execute({ attach, progress: showProgress, signal: interruption() });
  const json = `${JSON.stringify(summary, null, 2)}\n`;
  process.stdout.write(flags.json ? json : (await import('./summary-table.js')).formatSummary(summary));

  if (summary.fidelity?.advice) console.error(`warning: ${summary.fidelity.advice}`);
  for (const { metric, wanted, actual, met } of summary.expectations ?? []) {
    if (met) continue;
    console.error(
      `error: expected ${metric} ${wanted}, but ${actual === null ? 'the run has none' : `it is ${actual}`}`,
    );
    process.exitCode = EXIT_FAILED;
  }
  if (flags.out !== undefined) writeWhole(join(flags.out, 'summary.json'), json);
}

/** Aborts at the first Ctrl-C or request to end. A later one ends the process at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let firstAt = Infinity;
  for (const name of SIGNALS) {
    process.on(name, () => {
      if (performance.now() - firstAt > ECHO_MS) process.exit(EXIT_FAILED);
      firstAt = Math.min(firstAt, performance.now());
      controller.abort();
    });
  }
  return controller.signal;
}
