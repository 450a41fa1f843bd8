import { InputError } from '../../core/input-error.js';
import type { Run } from '../clocks/run.js';
import type { Scenario } from '../scenario/scenario.js';

/** Throws an InputError, with its file and line, for any event that is not a valid command. */
export function checkEvents({ events: [first] }: Scenario): void {
  if (first) throw new InputError({ origin: first.origin, cause: `unknown command "${first.command}"` });
}

/** Sets a timer in the run's world for each of the scenario's events. */
export function scheduleEvents(run: Run): void {
  checkEvents(run.scenario);
}
