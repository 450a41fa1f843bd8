import { setImmediate as yieldToHost } from 'node:timers/promises';
import type { Address } from '../../core/address.js';
import { InputError } from '../../core/input-error.js';
import { NEVER } from '../../core/time.js';
import { Node } from '../../daemon/node.js';
import type { Protocol } from '../../daemon/routing/protocol.js';
import type { NodePort, World } from '../../emulator/world.js';
import type { Command, Frame, GpsFix, TransmitResult } from '../../proto/messages.js';
import type { NodeConfig } from '../../proto/node-contract.js';
import { LoopChecker } from '../metrics/loops.js';
import type { Summary } from '../metrics/summary.js';
import type { Scenario } from '../scenario/scenario.js';
import { Rounds, type Outbox } from './rounds.js';
import { Run, type RunOptions } from './run.js';

/** Events between two turns of the host's event loop, which brings signals, progress and finished writes. */
const EVENTS_PER_SLICE = 5000;

export interface SimulateOptions extends RunOptions {
  /** Look for routing loops after every route change. */
  readonly checkLoops?: boolean | undefined;
}

/** Runs a scenario in virtual time, with every node inside this process. */
export async function simulate(scenario: Scenario, options: SimulateOptions = {}): Promise<Summary> {
  if (scenario.duration === NEVER && !scenario.events.some(({ command }) => command.trim() === 'stop')) {
    throw new InputError({
      cause: `${scenario.name} has no duration, so it would never end in virtual time`,
      suggestion: 'Add "duration: 200" to the scenario, or pass --set duration=200.',
    });
  }
  const isInspected = scenario.events.length > 0 || Boolean(options.attach?.length);
  const checkLoops =
    options.checkLoops ?? scenario.expectations.some(({ metric }) => /^(lastingL|l)oops$/.test(metric));
  return new VirtualRun(scenario, new LocalNodes(scenario.definition, isInspected), checkLoops).execute(options);
}

class VirtualRun extends Run {
  readonly speed = Infinity;
  readonly paused = false;
  private readonly rounds = new Rounds(this.world);
  private readonly loopChecker: LoopChecker | undefined;

  constructor(scenario: Scenario, nodes: LocalNodes, checkLoops: boolean) {
    super(scenario, 'virtual', nodes);
    nodes.connect(this.world, this.rounds);
    if (checkLoops) this.loopChecker = new LoopChecker(this.world, (id, destination) => nodes.nextHop(id, destination));
  }

  interject(action: () => void): void {
    this.world.queue.after(0, action);
  }

  setPaused(): void {}

  setSpeed(): void {}

  protected async drive(): Promise<void> {
    const { world, scenario } = this;
    for (const id of world.ids) world.startNode(id);
    while (this.runSlice()) await yieldToHost();
    if (!this.stopped) world.queue.now = scenario.duration;
  }

  /** Whether there is more to do. */
  private runSlice(): boolean {
    const { rounds } = this;
    const { queue } = this.world;
    const end = this.scenario.duration;
    for (let count = 0; ; count++) {
      while (rounds.hasAnswers) rounds.apply();
      if (this.stopped || queue.nextAt >= end) return false;
      if (count === EVENTS_PER_SLICE) return true;
      queue.fireNext();
    }
  }

  protected override findings(): Partial<Summary> {
    if (!this.loopChecker) return {};
    return { loops: this.loopChecker.loops, lastingLoops: this.loopChecker.lastingLoops };
  }
}

/** Nodes as objects. Each handles an input at once; its answer waits in its outbox for the end of the round. */
class LocalNodes implements NodePort {
  private world!: World;
  private readonly nodes: (Node | undefined)[] = [];
  private readonly outboxes: Outbox[] = [];

  constructor(
    private readonly protocol: Protocol,
    private readonly keepsNeighbors: boolean,
  ) {}

  connect(world: World, rounds: Rounds): void {
    this.world = world;
    for (const id of world.ids) {
      this.outboxes[id] = rounds.outbox(id, () => {
        this.nodes[id]!.handleWake(world.now);
        this.noteDeadline(id);
      });
    }
  }

  start(id: Address): void {
    this.world.boot(id);
  }

  boot(config: NodeConfig): void {
    const { id } = config;
    const { keepsNeighbors } = this;
    this.nodes[id] = new Node(this.world.now, config, this.protocol, this.outboxes[id]!, { keepsNeighbors });
    this.noteDeadline(id);
  }

  stop(id: Address): void {
    this.nodes[id] = undefined;
    this.outboxes[id]!.clear();
  }

  frame(id: Address, frame: Frame, rssiDbm: number): void {
    this.nodes[id]?.handleFrame(this.world.now, frame, rssiDbm);
    this.noteDeadline(id);
  }

  result(id: Address, result: TransmitResult): void {
    this.nodes[id]?.handleResult(this.world.now, result);
    this.noteDeadline(id);
  }

  fix(id: Address, fix: GpsFix): void {
    this.nodes[id]?.handleFix(this.world.now, fix);
    this.noteDeadline(id);
  }

  command(id: Address, command: Command): void {
    this.nodes[id]?.handleCommand(this.world.now, command);
    this.noteDeadline(id);
  }

  nextHop(id: Address, destination: Address): Address | undefined {
    return this.nodes[id]?.nextHop(this.world.now, destination);
  }

  private noteDeadline(id: Address): void {
    const node = this.nodes[id];
    if (node) this.outboxes[id]!.setDeadline(node.nextDeadline);
  }
}
