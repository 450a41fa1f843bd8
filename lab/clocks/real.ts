import type { Address } from '../../core/address.js';
import type { Timer } from '../../core/event-queue.js';
import { Histogram } from '../../core/histogram.js';
import { millis } from '../../core/time.js';
import type { AirSocket } from '../../emulator/io/air-socket.js';
import type { Outputs } from '../../proto/envelope.js';
import { judgeFidelity } from '../metrics/fidelity.js';
import type { Summary } from '../metrics/summary.js';
import type { Scenario } from '../scenario/scenario.js';
import { LiveRun, type LiveSettings } from './live-run.js';
import { RemoteNodes, replayOutputs } from './remote-nodes.js';

/** How long the clock waits at 0 for nodes to load their protocol. */
const BOOT_PATIENCE_MS = 10_000;
/** The longest that a broadcast waits to share a wake-up with others. It counts as lag. */
const RESPITE = millis(20);
/** Events fired in one go when the run is behind, before the sockets get their turn. */
const MAX_CATCH_UP = 10_000;

/** Time follows the wall clock, and a node's outputs take effect when they arrive. */
export class RealRun extends LiveRun {
  /** How long after its due time each event was fired, or each input answered. */
  private readonly lags = new Histogram();
  private readonly wakes: Timer[] = [];
  /** Nodes that are to be up whenever they have a process. */
  private readonly wanted = new Set<Address>();
  private readonly booting = new Set<Address>();
  private isTicking = false;

  constructor(scenario: Scenario, socket: AirSocket, settings: LiveSettings) {
    super(scenario, 'real', new RemoteNodes(RESPITE), socket, settings);
    for (const id of this.world.ids) this.wakes[id] = this.world.queue.timer(() => this.nodes.wake(id));
  }

  protected async play(): Promise<void> {
    const { world, pace, hub } = this;
    const { duration } = this.scenario;
    for (const id of world.ids) world.startNode(id);
    this.nodes.flush(hub);
    const giveUpMs = performance.now() + BOOT_PATIENCE_MS;
    while (this.booting.size > 0 && !this.stopped && performance.now() < giveUpMs) await this.nap();

    this.begin();
    this.isTicking = true;
    for (this.advance(); !this.stopped && world.now < duration; this.advance()) {
      while (this.takeInterjection()) this.advance();
      this.nodes.flush(hub);
      await this.nap(pace.msUntil(Math.min(world.queue.nextAt, this.nodes.nextRelease, duration)));
    }
    this.isTicking = false;
  }

  protected startNode(id: Address): void {
    this.wanted.add(id);
    if (!this.hub.linkTo(id)) return;
    this.booting.add(id);
    this.world.boot(id);
  }

  protected stopNode(id: Address): void {
    this.wanted.delete(id);
    this.booting.delete(id);
    this.wakes[id]!.cancel();
  }

  protected handleJoin(id: Address): void {
    this.advance();
    if (this.wanted.has(id)) this.startNode(id);
  }

  protected handleLoss(id: Address, cause: string): void {
    this.settings.notify(`node ${id} ${cause}`);
    if (this.world.stateOf(id) !== 'up') return;
    // Only the node's state is lost. A process that was merely cut off joins again, and must not be told to exit.
    this.world.stopNode(id, this.launcher ? 'killed' : 'stopped');
    this.wanted.add(id);
  }

  protected handleOutputs(id: Address, outputs: Outputs): void {
    const { world } = this;
    this.advance();
    if (!this.nodes.isCurrent(id, outputs)) return;
    const isBoot = this.booting.delete(id);
    if (outputs.answers > 0 && !isBoot) this.lags.add(Math.max(0, world.now - outputs.due));
    this.wakes[id]!.set(outputs.deadline);
    replayOutputs(outputs, {
      transmit: (to, packet, label) => world.transmit(id, to, packet, label),
      withdraw: (neighbor) => world.withdraw(id, neighbor),
      report: (report) => world.report(id, report),
    });
    this.rouse();
  }

  protected override findings(): Partial<Summary> {
    const { lags, speed, hub } = this;
    return { fidelity: judgeFidelity({ lags, speed, ...hub.traffic, refused: hub.refused.toObject() }) };
  }

  /** Brings the world up to the wall clock. Each event still happens at its own instant. */
  private advance(): void {
    if (!this.isTicking) return;
    const { queue } = this.world;
    const end = this.scenario.duration;
    // An event may pause the run or change its speed, so the target is read again each time.
    const target = (): number => Math.min(this.pace.now, end);
    if (queue.nextAt <= target()) this.lags.add(target() - queue.nextAt);
    for (let fired = 0; fired < MAX_CATCH_UP && !this.stopped; fired++) {
      const time = target();
      if (queue.nextAt > time || queue.nextAt >= end) return void (queue.now = Math.max(queue.now, time));
      queue.fireNext();
    }
  }
}
