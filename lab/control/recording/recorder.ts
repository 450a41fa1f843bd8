import { closeSync, openSync, readSync, statSync, writeFileSync } from 'node:fs';
import { InputError } from '../../../core/input-error.js';
import { RunError } from '../../../core/run-error.js';
import { millis, toMillis, toSeconds } from '../../../core/time.js';
import { Feed } from '../../../emulator/control/feed.js';
import { TOPICS } from '../../../emulator/control/topics.js';
import type { Attachment } from '../../clocks/run.js';
import { writeFailure } from '../../files/write.js';
import { controllerOf } from '../controller.js';
import { HEADER, SIGNATURE } from './format.js';

const SAMPLE_PERIOD = millis(200);
const FLUSH_CHARACTERS = 1 << 16;
/** A crash costs at most this much of a live run's recording. */
const FLUSH_MS = 250;

/**
 * Records a run for `manet replay`. If a write fails, the recording stops there and the run goes on: `failed` is
 * told at once, or without it the error is thrown when the run is over.
 */
export function record(file: string, failed?: (error: RunError) => void): Attachment {
  return (run) => {
    const { world } = run;
    const controller = controllerOf(run);
    const descriptor = create(file);
    let unwritten = '';
    let failure: RunError | undefined;

    const flush = (): void => {
      try {
        if (!failure && unwritten !== '') writeFileSync(descriptor, unwritten);
      } catch (error) {
        const when = `${toSeconds(world.now).toFixed(1)} s`;
        const rest = 'What was written can be replayed.';
        failure = new RunError(
          `cannot write ${file}: ${writeFailure(error)}\n  The recording stops at ${when}. ${rest}`,
        );
        failed?.(failure);
      }
      unwritten = '';
    };
    const append = (value: object): void => {
      unwritten += `${JSON.stringify(value)}\n`;
      if (unwritten.length > FLUSH_CHARACTERS) flush();
    };

    append({ ...HEADER, run: controller.host.info });
    flush();
    const feed = new Feed(controller, append);
    feed.follow(new Set(TOPICS));
    const sampler = world.queue.after(0, () => {
      if (failure) return feed.follow(new Set());
      feed.tick(toMillis(world.now));
      sampler.set(world.now + SAMPLE_PERIOD);
    });
    const flusher = setInterval(flush, FLUSH_MS).unref();

    return () => {
      clearInterval(flusher);
      feed.end();
      flush();
      closeSync(descriptor);
      if (failure && !failed) throw failure;
    };
  };
}

function create(file: string): number {
  try {
    if (!holdsSomethingElse(file)) return openSync(file, 'w');
  } catch (error) {
    throw new InputError({ cause: `cannot write ${file}: ${writeFailure(error)}` });
  }
  throw new InputError({ cause: `${file} exists, and is not a recording`, suggestion: 'Choose another name.' });
}

function holdsSomethingElse(file: string): boolean {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return false;
  const start = Buffer.alloc(SIGNATURE.length);
  const descriptor = openSync(file, 'r');
  const length = readSync(descriptor, start);
  closeSync(descriptor);
  return !SIGNATURE.startsWith(start.toString('latin1', 0, length));
}
