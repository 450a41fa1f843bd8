import { BROADCAST, type Address } from '../../core/address.js';
import type { EventQueue } from '../../core/event-queue.js';
import { distance } from '../../core/geometry.js';
import { PathLoss, toDbm, toMilliwatts } from '../../core/path-loss.js';
import { Random } from '../../core/random.js';
import type { Micros } from '../../core/time.js';
import type { Frame } from '../../proto/messages.js';
import type { Mobility } from '../mobility/mobility.js';
import { Carriers } from './carriers.js';
import { Contention } from './contention.js';
import { Fading } from './fading.js';
import { Faults } from './faults.js';
import type { ChannelListener } from './listener.js';
import { Neighborhood } from './neighborhood.js';
import type { RadioConfig } from './radio.js';
import { Station, type Surroundings } from './station.js';
import { Timing } from './timing.js';

export { AirKind, type ChannelListener } from './listener.js';

export interface ChannelOptions {
  readonly radio: RadioConfig;
  readonly mobility: Mobility;
  readonly queue: EventQueue;
  readonly seed: number;
  /** Whether nodes also receive unicasts meant for others. */
  readonly promiscuous: boolean;
  readonly listener: ChannelListener;
}

/** One direction of a link. */
export interface LinkView {
  readonly distance: number;
  /** The mean, about which shadowing and fading vary. */
  readonly rssiDbm: number;
  /** How far the mean is above the reception threshold. */
  readonly marginDb: number;
  /** The chance that one attempt is lost to distance, shadowing, fading or a fault. Collisions come on top. */
  readonly lossProbability: number;
  readonly faults: string[];
}

/** The air between the nodes, and each node's 802.11 interface to it. */
export class Channel {
  readonly pathLoss: PathLoss;
  readonly faults: Faults;
  private readonly mobility: Mobility;
  private readonly queue: EventQueue;
  private readonly timing: Timing;
  private readonly fading: Fading;
  private readonly faultRandom: Random;
  /** In the order of `mobility.ids`. */
  private readonly stations: Station[];
  /** By id. */
  private readonly indexes: number[] = [];
  private readonly withinRange: Neighborhood;
  private readonly withinEarshot: Neighborhood;
  private readonly carriers: Carriers;
  private readonly unpowered = new Set<Address>();
  /** Milliwatts at each node that `withinEarshot` last found, negated where the signal cannot be read. */
  private readonly powers: Float64Array;
  private readonly senseRangeSquared: number;
  private readonly rangeSquared: number;
  private readonly thresholdMilliwatts: number;

  constructor({ radio, mobility, queue, seed, promiscuous, listener }: ChannelOptions) {
    this.mobility = mobility;
    this.queue = queue;
    this.pathLoss = new PathLoss(radio);
    this.faults = new Faults(queue, mobility);
    this.timing = new Timing(radio);
    this.fading = new Fading(radio, seed);
    this.faultRandom = new Random(seed, 'faults');

    const senseRange = Math.max(radio.range, radio.carrierSenseRange);
    const luckiestRange = this.pathLoss.distanceFor(this.pathLoss.thresholdDbm - toDbm(this.fading.greatestGain));
    this.senseRangeSquared = senseRange * senseRange;
    this.rangeSquared = radio.range * radio.range;
    this.thresholdMilliwatts = this.pathLoss.milliwattsAtSquared(this.rangeSquared);
    this.withinRange = new Neighborhood(mobility, radio.range, 'index');
    const earshot = this.fading.isOn ? Math.max(senseRange, luckiestRange) : senseRange;
    // Receivers at like distances fare alike, so in this order the processor foresees nearly every branch.
    this.withinEarshot = new Neighborhood(mobility, earshot, 'distance');
    this.powers = new Float64Array(mobility.ids.length);
    this.carriers = new Carriers(
      mobility.ids.length,
      toMilliwatts(radio.captureDb),
      this.timing.eifs,
      (index, turnAt) => this.stations[index]!.backoff.commit(turnAt),
    );

    const surroundings: Surroundings = {
      radio,
      queue,
      listener,
      promiscuous,
      timing: this.timing,
      faults: this.faults,
      random: new Random(seed, 'backoff'),
      carriers: this.carriers,
      contention: new Contention(mobility.ids.length, this.carriers, queue, (index) =>
        this.stations[index]!.backoff.grant(),
      ),
      radiate: (sender, end, quietAfter) => this.radiate(sender, end, quietAfter),
    };
    this.stations = mobility.ids.map((id, index) => new Station(id, index, surroundings));
    mobility.ids.forEach((id, index) => (this.indexes[id] = index));
  }

  /** Queues a frame at its sender. `packetBytes` leaves out the MAC header. */
  send(frame: Frame, packetBytes: number): void {
    this.station(frame.from).send({ frame, airTime: this.timing.data(packetBytes, frame.to === BROADCAST) });
  }

  /** Frames queued for this neighbour come back as WITHDRAWN. One that has been on the air is left to finish. */
  withdraw(id: Address, neighbor: Address): void {
    this.station(id).withdraw(neighbor);
  }

  /** Nodes start powered. One that is off loses its queue without results, and neither hears nor acknowledges. */
  setPowered(id: Address, on: boolean): void {
    this.station(id).setPowered(on);
    if (on) this.unpowered.delete(id);
    else this.unpowered.add(id);
  }

  /** To be called after `Mobility.move`. */
  relocate(id: Address): void {
    this.withinRange.forget(this.indexOf(id));
    this.withinEarshot.forget(this.indexOf(id));
  }

  /** The link as it is now. Asking never changes the run. */
  explain(from: Address, to: Address): LinkView {
    const off = [from, to].filter((id) => !this.station(id).isPowered);
    const metres = distance(this.mobility.position(from, this.queue.now), this.mobility.position(to, this.queue.now));
    const rssiDbm = this.pathLoss.dbmAt(metres);
    const marginDb = rssiDbm - this.pathLoss.thresholdDbm;
    const radioLoss = this.fading.chanceBelow(toMilliwatts(-marginDb));
    const faultLoss = off.length > 0 ? 1 : this.faults.lossProbability(from, to);
    return {
      distance: metres,
      rssiDbm,
      marginDb,
      lossProbability: radioLoss + (1 - radioLoss) * faultLoss,
      faults: [...off.map((id) => `node ${id} is off`), ...this.faults.describe(from, to)],
    };
  }

  /** The powered nodes in range, ascending, with which the link works both ways. Asking never changes the run. */
  neighbors(id: Address): readonly Address[] {
    const neighbors: Address[] = [];
    const index = this.indexOf(id);
    if (!this.stations[index]!.isPowered) return neighbors;
    const { faults, withinRange } = this;
    const count = withinRange.search(index, this.queue.now);
    for (let i = 0; i < count; i++) {
      const { id: other, isPowered } = this.stations[withinRange.found[i]!]!;
      const isCut = faults.any && (faults.lossProbability(id, other) >= 1 || faults.lossProbability(other, id) >= 1);
      if (isPowered && !isCut) neighbors.push(other);
    }
    return neighbors;
  }

  private radiate(sender: Station, end: Micros, quietAfter: Micros): void {
    const { now } = this.queue;
    const { found } = this.withinEarshot;
    let count = this.withinEarshot.search(sender.index, now);
    this.workOutPowers(count);
    if (this.fading.isOn || this.faults.any || this.unpowered.size > 0) count = this.disturb(sender, count);
    const readers = this.carriers.arrive(now, end, quietAfter, found, this.powers, count);
    for (let i = 0; i < readers; i++) sender.addReader(this.stations[found[i]!]!);
  }

  private workOutPowers(count: number): void {
    const { powers, pathLoss, rangeSquared } = this;
    const { distancesSquared } = this.withinEarshot;
    for (let i = 0; i < count; i++) {
      const power = pathLoss.milliwattsAtSquared(distancesSquared[i]!);
      powers[i] = distancesSquared[i]! <= rangeSquared ? power : -power;
    }
  }

  /** Applies fading and faults to the last search. Returns how many stations still sense the signal. */
  private disturb({ id: from }: Station, count: number): number {
    const { faults, fading, powers } = this;
    const { found, distancesSquared } = this.withinEarshot;
    let kept = 0;
    for (let i = 0; i < count; i++) {
      const { id: to, isPowered } = this.stations[found[i]!]!;
      if (!isPowered) continue;
      let power = Math.abs(powers[i]!);
      let isReadable = powers[i]! > 0;
      if (fading.isOn) {
        power *= fading.gain(from, to, this.queue.now);
        isReadable = power >= this.thresholdMilliwatts;
        if (!isReadable && distancesSquared[i]! > this.senseRangeSquared) continue;
      }
      if (faults.any) {
        if (faults.blocks(from, to)) continue;
        isReadable &&= !this.isSpoiled(from, to);
      }
      found[kept] = found[i]!;
      powers[kept++] = isReadable ? power : -power;
    }
    return kept;
  }

  private isSpoiled(from: Address, to: Address): boolean {
    const probability = this.faults.lossProbability(from, to);
    return probability > 0 && this.faultRandom.chance(probability);
  }

  private station(id: Address): Station {
    return this.stations[this.indexOf(id)]!;
  }

  private indexOf(id: Address): number {
    const index = this.indexes[id];
    if (index === undefined) throw new RangeError(`the channel has no node ${id}`);
    return index;
  }
}
