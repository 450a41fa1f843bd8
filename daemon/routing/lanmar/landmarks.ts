import { AddressMap } from '../../../core/address-map.js';
import { MAX_NODE_ID, type Address } from '../../../core/address.js';
import { isNewer } from '../../../core/sequence.js';
import type { Micros } from '../../../core/time.js';
import type { Decoded, manet } from '../../../proto/messages.js';
import type { Group } from './groups.js';

export type LandmarkEntry = Decoded<manet.Lanmar.Landmark.$Properties>;

export const INFINITE_HOPS = 255;

export interface Candidate {
  readonly address: Address;
  readonly weight: number;
}

/** A node's claim to be its group's landmark, and the route to it. */
export interface Claim extends Candidate {
  readonly group: Group;
  weight: number;
  sequence: number;
  hops: number;
  nextHop: Address;
  /** When the claimant's latest sequence number arrived. */
  heardAt: Micros;
}

/** The winner competition of section 6.3.3: most members in scope, then the lowest address. */
export function outweighs(a: Candidate, b: Candidate): boolean {
  return a.weight > b.weight || (a.weight === b.weight && a.address < b.address);
}

export function isReachable({ hops }: Claim): boolean {
  return hops < INFINITE_HOPS;
}

/** Section 6.3.2 (3): a claim with a route beats one without, whatever their weights. */
function beats(a: Claim, b: Claim): boolean {
  return isReachable(a) === isReachable(b) ? outweighs(a, b) : isReachable(a);
}

/**
 * The landmark distance vector (section 6.1.2). It remembers the claims that lost, too: otherwise a late copy of
 * one would pass for news, and a dead landmark could go round the network for ever.
 */
export class Landmarks {
  private readonly claims = new Map<Group, Claim[]>();
  private readonly byAddress = new AddressMap<Claim>(MAX_NODE_ID + 1);
  /** Asked for with most entries heard, so kept until one of the group's claims changes or the winner dies. */
  private readonly winners = new AddressMap<Claim>(MAX_NODE_ID + 1);

  constructor(
    private readonly clock: { readonly now: Micros },
    private readonly timeout: Micros,
  ) {}

  groups(): Iterable<Group> {
    return this.claims.keys();
  }

  /** The winner among the claims that are still being renewed. Its route may be broken. */
  of(group: Group): Claim | undefined {
    const known = this.winners.get(group);
    if (known && this.isAlive(known)) return known;
    let winner: Claim | undefined;
    for (const claim of this.claims.get(group) ?? []) {
      if (this.isAlive(claim) && (!winner || beats(claim, winner))) winner = claim;
    }
    if (winner) this.winners.set(group, winner);
    return winner;
  }

  /** The winner, if there is a route to it through a neighbour. */
  routeTo(group: Group): Claim | undefined {
    const claim = this.of(group);
    return claim && claim.hops > 0 && isReachable(claim) ? claim : undefined;
  }

  /** What to tell the neighbours of a group: its landmark, or else the loss of the last one. */
  advertised(group: Group): Claim {
    return this.of(group) ?? this.claims.get(group)!.reduce((a, b) => (b.heardAt > a.heardAt ? b : a));
  }

  /** Most entries are older or longer than the route that is held, and need no further look. */
  isOutdone({ address, sequence, hops }: LandmarkEntry): boolean {
    const known = this.byAddress.get(address);
    if (!known) return false;
    return sequence === known.sequence ? hops >= known.hops : isNewer(known.sequence & ~1, sequence);
  }

  /** Takes in a neighbour's entry by the rules of section 6.3.2. */
  merge(group: Group, { address, sequence, weight, hops: theirHops }: LandmarkEntry, from: Address): void {
    const known = this.byAddress.get(address);
    const hops = theirHops + 1;
    if (hops >= INFINITE_HOPS) {
      if (known?.nextHop === from && isNewer(sequence, known.sequence)) this.loseRoute(known);
    } else if (!known) {
      this.add({ group, address, weight, sequence, hops, nextHop: from, heardAt: this.clock.now });
      this.supersede(group, address, from);
    } else if (isNewer(sequence, known.sequence)) {
      Object.assign(known, { weight, sequence, hops, nextHop: from, heardAt: this.clock.now });
      this.supersede(group, address, from);
    } else if (sequence === known.sequence && hops < known.hops) {
      known.hops = hops;
      known.nextHop = from;
      this.supersede(group, address, from);
    }
  }

  /** Makes or renews this node's own claim. */
  claim(group: Group, self: Candidate, sequence: number): void {
    this.withdraw(group, self.address);
    this.add({
      group,
      address: self.address,
      weight: self.weight,
      sequence,
      hops: 0,
      nextHop: self.address,
      heardAt: this.clock.now,
    });
  }

  withdraw(group: Group, address: Address): void {
    this.keep(group, (claim) => claim.address !== address);
  }

  /** Section 6.5. */
  neighborLost(neighbor: Address): void {
    for (const claim of this.byAddress.values()) if (claim.nextHop === neighbor) this.loseRoute(claim);
  }

  /** Section 6.3.4. A dead claim is kept until its copies elsewhere have died too. */
  expire(): void {
    for (const [group, claims] of this.claims) {
      if (claims.every((claim) => this.isAlive(claim))) continue;
      for (const claim of claims) if (!this.isAlive(claim)) breakRoute(claim);
      this.keep(group, ({ heardAt }) => this.clock.now - heardAt < 4 * this.timeout);
    }
  }

  private isAlive({ heardAt }: Claim): boolean {
    return this.clock.now - heardAt < this.timeout;
  }

  /** A neighbour names one landmark for a group, so it will never report the loss of one that it named before. */
  private supersede(group: Group, landmark: Address, neighbor: Address): void {
    for (const claim of this.claims.get(group)!) {
      if (claim.nextHop === neighbor && claim.address !== landmark) breakRoute(claim);
    }
    this.winners.delete(group);
  }

  /** The claims that had lost to this one have probably been given up, so they need a new number to succeed it. */
  private loseRoute(lost: Claim): void {
    if (!isReachable(lost)) return;
    const broken = this.of(lost.group) === lost ? this.claims.get(lost.group)! : [lost];
    for (const claim of broken) if (claim.hops > 0) breakRoute(claim);
    this.winners.delete(lost.group);
  }

  private add(claim: Claim): void {
    this.claims.set(claim.group, [...(this.claims.get(claim.group) ?? []), claim]);
    this.byAddress.set(claim.address, claim);
    this.winners.delete(claim.group);
  }

  private keep(group: Group, isKept: (claim: Claim) => boolean): void {
    const claims = this.claims.get(group) ?? [];
    for (const claim of claims) if (!isKept(claim)) this.byAddress.delete(claim.address);
    const kept = claims.filter(isKept);
    if (kept.length > 0) this.claims.set(group, kept);
    else this.claims.delete(group);
    this.winners.delete(group);
  }
}

/** The odd number overrides the route downstream, and yields to the landmark's next even one. */
function breakRoute(claim: Claim): void {
  claim.hops = INFINITE_HOPS;
  claim.sequence = (claim.sequence | 1) >>> 0;
}
