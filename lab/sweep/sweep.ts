import { RunError } from '../../core/run-error.js';
import { plainLine, plural } from '../report/format.js';
import { execute } from './execute.js';
import { describeTrial, type Plan, type Run } from './plan.js';
import type { PoolOptions } from './pool.js';
import { Progress } from './progress.js';
import { takeShard, type Shard } from './shard.js';
import { Store, type StoredRun } from './store.js';

export interface SweepOptions extends PoolOptions {
  readonly store: Store;
  readonly shard?: Shard | undefined;
  /** The output folders of other sweeps, whose runs are copied in first. */
  readonly merge?: readonly string[] | undefined;
  readonly anyBuild?: boolean | undefined;
  /** Called when the runs begin, for a signal that stops them. */
  readonly interruption?: () => AbortSignal;
  readonly runNothing?: boolean | undefined;
}

export interface SweepResult {
  /** The runs that are this sweep's to make: all of the plan's, or one shard. */
  readonly wanted: readonly Run[];
  readonly finished: ReadonlyMap<string, StoredRun>;
  readonly made: number;
  readonly failed: number;
  readonly warnings: readonly string[];
}

/** Makes whichever of the plan's runs the store lacks. */
export async function sweep(plan: Plan, options: SweepOptions): Promise<SweepResult> {
  const { store, build, shard } = options;
  const warnings = mergeStores(store, options.merge ?? []);
  const wanted = shard ? takeShard(plan.runs, shard) : plan.runs;
  const otherBuilds = store.builds().filter((each) => each !== build);
  const finished = new Map<string, StoredRun>();
  for (const { key } of wanted) {
    const run = store.get(build, key) ?? (options.anyBuild ? store.latest(otherBuilds, key) : undefined);
    if (run) finished.set(key, run);
  }
  const missing = wanted.filter(({ key }) => !finished.has(key));

  for (const path of store.damaged) console.error(`${path} is damaged, and counts as missing.`);
  const scope = shard ? `Shard ${shard.index}/${shard.count} has ${wanted.length} of ` : '';
  console.error(`${scope}${plural(plan.runs.length, 'run')}: ${finished.size} stored, ${missing.length} to do.`);
  const stale = missing.filter(({ key }) => store.latest(otherBuilds, key)).length;
  if (stale > 0)
    console.error(`Another build of the program has made ${stale} of those. --any-build would accept them.`);

  const toMake = options.runNothing ? [] : missing;
  const made = toMake.length > 0 ? await makeRuns(toMake, options) : [];
  for (const run of made) finished.set(run.key, run);
  return { wanted, finished, made: made.length, failed: toMake.length - made.length, warnings };
}

/** Returns those that did not fail. */
async function makeRuns(runs: readonly Run[], options: SweepOptions): Promise<StoredRun[]> {
  const [startedAt, cpuBefore] = [performance.now(), process.cpuUsage()];
  const made: StoredRun[] = [];
  let failed = 0;
  const progress = new Progress();
  progress.update(0, runs.length);
  const signal = options.interruption?.();
  await execute(
    runs,
    options.store,
    { ...options, signal },
    {
      finished: (run) => progress.update(made.push(run) + failed, runs.length),
      failed({ run, error, command }) {
        progress.say(`error: ${plainLine(`${describeTrial(run.trial)}: ${error}`)}\n  To repeat it: ${command}`);
        progress.update(made.length + ++failed, runs.length);
      },
    },
  ).finally(() => progress.stop());
  if (signal?.aborted) throw new RunError(`stopped after ${made.length} of ${plural(runs.length, 'run')}`);
  const { user, system } = process.cpuUsage(cpuBefore);
  const [wall, cpu] = [(performance.now() - startedAt) / 1e3, (user + system) / 1e6].map((time) => time.toFixed(1));
  const failures = failed > 0 ? ` ${failed} failed.` : '';
  console.error(`Made ${plural(made.length, 'run')} in ${wall} s, with ${cpu} s of CPU.${failures}`);
  return made;
}

function mergeStores(store: Store, directories: readonly string[]): string[] {
  const warnings: string[] = [];
  for (const directory of directories) {
    let conflicts = 0;
    const copied = store.merge(new Store(directory), () => conflicts++);
    console.error(`Merged ${plural(copied, 'new run')} from ${directory}.`);
    if (conflicts === 0) continue;
    warnings.push(
      `For ${plural(conflicts, 'run')}, ${directory} has other results from the same inputs and build. ` +
        'Those already stored were kept. Check that all machines have the same version of Node.js.',
    );
  }
  return warnings;
}
