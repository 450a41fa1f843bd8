import { isAbsolute, normalize, resolve } from 'node:path';
import { describeProblem, InputError, type Problem } from '../../core/input-error.js';
import { toSeconds } from '../../core/time.js';
import type { SavedScenario } from '../../emulator/control/api.js';
import type { Invocation } from '../../emulator/control/command.js';
import { ControlError, invalid } from '../../emulator/control/errors.js';
import { parseLine } from '../../emulator/control/parser.js';
import { printable } from '../../emulator/control/text.js';
import type { Run } from '../clocks/run.js';
import type { Scenario, TimedCommand } from '../scenario/scenario.js';
import { controllerOf } from './controller.js';
import { writeSaved } from './save.js';

const MAX_PROBLEMS = 20;

/** Reads each event's command. Throws an InputError, with file and line, for those that are not valid. */
export function checkEvents({ events, network, flows }: Scenario): Invocation[] {
  const scope = { ids: network.ids, flowIds: flows.map(({ id }) => id) };
  const problems: Problem[] = [];
  const invocations = events.flatMap(({ command, origin }) => {
    try {
      const invocation = parseLine(command, scope);
      checkFitsScenario(invocation);
      if (invocation.name === 'flow add') scope.flowIds.push(scope.flowIds.length + 1);
      return invocation;
    } catch (error) {
      if (!(error instanceof ControlError)) throw error;
      problems.push({ origin, cause: error.reason, suggestion: error.suggestion });
      return [];
    }
  });
  if (problems.length > 0) throw new InputError(...problems.slice(0, MAX_PROBLEMS));
  return invocations;
}

/** Sets a timer in the run's world for each of the scenario's events. Their answers go to standard error. */
export function scheduleEvents(run: Run): void {
  const { scenario, world } = run;
  const controller = controllerOf(run);
  checkEvents(scenario).forEach((invocation, index) => {
    const event = scenario.events[index]!;
    const reject = ({ reason }: ControlError): void => {
      print(event, describeProblem({ origin: event.origin, cause: reason }));
    };
    const report = (result: unknown): void => {
      const { name, command } = invocation;
      if (name === 'save') {
        const saved = result as SavedScenario;
        writeSaved(saved, resolve(scenario.source.directory, saved.file));
      }
      if (command.effect === 'reads' || command.effect === 'probes') print(event, command.show(result));
    };
    world.queue.timer(() => controller.perform(invocation, 'scenario', { resolve: report, reject })).set(event.at);
  });
}

function checkFitsScenario({ name, values }: Invocation): void {
  if (name === 'seek' || name === 'wait') throw invalid(`"${name}" cannot be an event`, 'Give each event its "at".');
  if (name !== 'save') return;
  // A scenario may come from a stranger.
  const file = normalize(values.file as string);
  if (isAbsolute(file) || file.startsWith('..') || !/\.ya?ml$/.test(file)) {
    throw invalid("an event can save only a .yaml file in the scenario's folder");
  }
}

function print({ at, command }: TimedCommand, text: string): void {
  process.stderr.write(printable(`[${toSeconds(at)} s] ${command}\n${text}\n`));
}
