import type { Address } from '../../core/address.js';
import type { Timer } from '../../core/event-queue.js';
import { NEVER, type Micros } from '../../core/time.js';
import type { World } from '../../emulator/world.js';
import type { Draft, Packet, Report } from '../../proto/messages.js';
import type { NodeOutput } from '../../proto/node-contract.js';

type Output =
  | { readonly kind: 'transmit'; readonly to: Address; readonly packet: Draft<Packet>; readonly label: string }
  | { readonly kind: 'withdraw'; readonly neighbor: Address }
  | { readonly kind: 'report'; readonly report: Report };

/** One node's answer to the inputs of the present round. */
export class Outbox implements NodeOutput {
  outputs: Output[] = [];
  deadline: Micros = NEVER;
  isListed = false;

  constructor(
    readonly id: Address,
    readonly wake: Timer,
    private readonly rounds: Rounds,
  ) {}

  transmit(to: Address, packet: Draft<Packet>, label: string): void {
    this.add({ kind: 'transmit', to, packet, label });
  }

  withdraw(neighbor: Address): void {
    this.add({ kind: 'withdraw', neighbor });
  }

  report(report: Report): void {
    this.add({ kind: 'report', report });
  }

  setDeadline(deadline: Micros): void {
    this.deadline = deadline;
    if (deadline !== this.wake.at) this.rounds.list(this);
  }

  /** The node has gone down. */
  clear(): void {
    this.outputs = [];
    this.deadline = NEVER;
    this.wake.cancel();
  }

  private add(output: Output): void {
    this.outputs.push(output);
    this.rounds.list(this);
  }
}

/**
 * The rule that makes lockstep and virtual time agree: one event gives nodes their inputs, and only then are
 * their answers applied, in order of id. Inputs that those answers cause begin another round.
 */
export class Rounds {
  private answered: Outbox[] = [];

  constructor(private readonly world: World) {}

  get hasAnswers(): boolean {
    return this.answered.length > 0;
  }

  outbox(id: Address, wake: () => void): Outbox {
    return new Outbox(id, this.world.queue.timer(wake), this);
  }

  list(outbox: Outbox): void {
    if (outbox.isListed) return;
    outbox.isListed = true;
    const { answered } = this;
    let slot = answered.length;
    for (; slot > 0 && answered[slot - 1]!.id > outbox.id; slot--) answered[slot] = answered[slot - 1]!;
    answered[slot] = outbox;
  }

  apply(): void {
    const { world, answered } = this;
    this.answered = [];
    // Everything is taken out first: in virtual time, a node answers the next round's inputs during this one.
    const batches = answered.map(takeAnswer);
    for (let index = 0; index < answered.length; index++) {
      const { id } = answered[index]!;
      for (const output of batches[index]!) {
        if (output.kind === 'transmit') world.transmit(id, output.to, output.packet, output.label);
        else if (output.kind === 'report') world.report(id, output.report);
        else world.withdraw(id, output.neighbor);
      }
    }
  }
}

const NOTHING: readonly Output[] = [];

function takeAnswer(outbox: Outbox): readonly Output[] {
  const { outputs } = outbox;
  outbox.isListed = false;
  if (outbox.deadline !== outbox.wake.at) outbox.wake.set(outbox.deadline);
  if (outputs.length === 0) return NOTHING;
  outbox.outputs = [];
  return outputs;
}
