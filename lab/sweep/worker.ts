// A thread that simulates one scenario after another.
import { parentPort } from 'node:worker_threads';
import { messageOf } from '../../core/run-error.js';
import { loadProtocol, PROTOCOL_NAMES } from '../../daemon/routing/registry.js';
import { simulate } from '../clocks/simulate.js';
import { buildScenario } from '../scenario/load.js';
import { replaceFiles } from '../scenario/named-files.js';
import { buildId, fingerprint, hashOf } from './identity.js';
import type { Job, Outcome, WorkerMessage } from './pool.js';

async function run({ key, document, directory }: Job): Promise<Outcome> {
  try {
    const scenario = await buildScenario(document, { directory, name: key });
    if (hashOf(replaceFiles(scenario.source, fingerprint)) !== key) {
      return { error: 'a file that the scenario names has changed since the sweep began' };
    }
    return { summary: await simulate(scenario) };
  } catch (error) {
    return { error: messageOf(error) };
  }
}

const send = (message: WorkerMessage): void => parentPort!.postMessage(message);

// With all its code loaded now, a long sweep outlives a rebuild of the program.
await Promise.all(PROTOCOL_NAMES.map((name) => loadProtocol({ name })));
parentPort!.on('message', (job: Job) => void run(job).then(send));
send({ build: buildId(new URL(import.meta.url)) });
