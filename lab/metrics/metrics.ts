import { BROADCAST, type Address } from '../../core/address.js';
import { Histogram } from '../../core/histogram.js';
import { Tally } from '../../core/tally.js';
import { seconds, toMillis, toSeconds } from '../../core/time.js';
import type { NodeState, WorldObserver } from '../../emulator/world-observer.js';
import type { World } from '../../emulator/world.js';
import { DATA, Outcome, type Frame, type Report } from '../../proto/messages.js';
import type { Scenario } from '../scenario/scenario.js';
import { Digest } from './digest.js';
import { Ledger } from './ledger.js';
import { isConnected, shortestHops } from './paths.js';
import { judgePredictions } from './predictions.js';
import type { Summary } from './summary.js';

const SWEEP_PERIOD = seconds(2);

/** Watches a world and works out its summary. */
export class Metrics implements WorldObserver {
  readonly counters = new Tally();
  private readonly ledger: Ledger;
  private readonly digest = new Digest();
  private readonly delays = new Histogram();
  private readonly control = new Tally();
  private readonly extraHops = new Tally();
  private hops = 0;
  private stretch = 0;
  private goodputBytes = 0;
  private goodputPackets = 0;
  private controlBytes = 0;
  private dataBytes = 0;
  private airFrames = 0;

  constructor(
    private readonly world: World,
    private readonly scenario: Scenario,
  ) {
    this.ledger = new Ledger((from, to) => isConnected(world, from, to));
    world.observe(this);
    judgePredictions(world, scenario.warmup, this.counters);
    const sweep = world.queue.after(SWEEP_PERIOD, () => {
      this.ledger.sweep(world.now);
      sweep.set(world.now + SWEEP_PERIOD);
    });
  }

  queued({ from, to, packet: { data }, label }: Frame, bytes: Uint8Array): void {
    const { now } = this.world;
    this.digest.add(now, from, to, bytes);
    if (data) this.ledger.see(now, data.source, data.id, data.hops - 1, from);
    if (now < this.scenario.warmup) return;
    if (label === DATA) this.dataBytes += bytes.length;
    else {
      this.control.add(label);
      this.controlBytes += bytes.length;
    }
  }

  aired(from: Address, kind: number): void {
    this.airFrames++;
    this.digest.add(this.world.now, from, kind);
  }

  finished({ to, packet: { data } }: Frame, outcome: Outcome): void {
    if (!data || outcome !== Outcome.ACKED) return;
    if (to === BROADCAST) this.ledger.see(this.world.now, data.source, data.id, data.hops, undefined);
    else this.ledger.acknowledge(this.world.now, data.source, data.id, data.hops, to);
  }

  reported(node: Address, { at, sent, delivered, dropped, count }: Report): void {
    if (delivered) this.deliver(at, delivered);
    else if (dropped) this.ledger.drop(this.world.now, node, dropped.source, dropped.id, dropped.reason);
    else if (at < this.scenario.warmup) return;
    else if (sent) this.ledger.send(at, node, sent.id, sent.destination, sent.bytes);
    else if (count) this.counters.add(count.name, count.amount);
  }

  stateChanged(node: Address, state: NodeState): void {
    if (state !== 'up') this.ledger.dropHeldBy(this.world.now, node);
  }

  summary(clock: Summary['clock']): Summary {
    const { scenario, ledger, delays } = this;
    const { sent, delivered } = ledger;
    const measuredSeconds = toSeconds(this.world.now - scenario.warmup);
    const perSecond = (amount: number): number => (measuredSeconds > 0 ? amount / measuredSeconds : 0);
    const inMillis = (time: number | null): number | null => (time === null ? null : toMillis(Math.round(time)));
    const { discoveries = 0, ...counters } = this.counters.toObject();
    return {
      formatVersion: 1,
      scenario: scenario.name,
      protocol: scenario.protocol.name,
      seed: scenario.seed,
      clock,
      nodes: scenario.tracks.size,
      duration: toSeconds(this.world.now),
      sent,
      delivered,
      inFlight: ledger.inFlight,
      drops: ledger.drops.toObject(),
      deliveryRatio: ratio(delivered, sent),
      deliveryRatioConnected: ratio(delivered, sent - ledger.lostWhileDisconnected),
      delayMs: {
        mean: inMillis(delays.mean),
        p50: inMillis(delays.percentile(0.5)),
        p99: inMillis(delays.percentile(0.99)),
      },
      meanHops: ratio(this.hops, delivered),
      ...(scenario.measure.pathOptimality && { extraHops: this.pathOptimality() }),
      goodputKbps: perSecond((this.goodputBytes * 8) / 1000),
      throughputPps: perSecond(this.goodputPackets),
      control: this.control.toObject(),
      controlBytes: this.controlBytes,
      controlBitsPerDataBit: ratio(this.controlBytes, this.dataBytes),
      routingLoad: ratio(this.control.total, delivered),
      discoveries,
      counters,
      airFrames: this.airFrames,
      digest: this.digest.toString(),
    };
  }

  private deliver(at: number, { source, id, hops, repeat }: NonNullable<Report['delivered']>): void {
    const entry = this.ledger.deliver(source, id);
    if (!entry) return;
    this.delays.add(Math.max(0, at - entry.sentAt));
    this.hops += hops;
    if (!repeat) {
      this.goodputBytes += entry.bytes;
      this.goodputPackets++;
    }
    if (!this.scenario.measure.pathOptimality) return;
    // The path may have broken or grown behind the packet.
    const shortest = Math.min(hops, shortestHops(this.world, source, entry.destination) ?? hops);
    this.extraHops.add(String(hops - shortest));
    this.stretch += shortest > 0 ? hops / shortest : 1;
  }

  private pathOptimality(): NonNullable<Summary['extraHops']> {
    const packets = this.extraHops.toObject();
    const sum = Object.entries(packets).reduce((hops, [extra, count]) => hops + Number(extra) * count, 0);
    const { total } = this.extraHops;
    return { mean: ratio(sum, total), stretch: ratio(this.stretch, total), packets };
  }
}

function ratio(part: number, whole: number): number | null {
  return whole > 0 ? part / whole : null;
}
