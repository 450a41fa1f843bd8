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

/**
 * The landmark distance vector (section 6.1.2). It remembers the claims that lost, too: otherwise a late copy of
 * one would pass for news, and a dead landmark could go round the network for ever.
 */
export class Landmarks {
  private readonly claims = new Map<Group, Claim[]>();
  private readonly byAddress = new AddressMap<Claim>(MAX_NODE_ID + 1);

  constructor(
    private readonly clock: { readonly now: Micros },
    private readonly timeout: Micros,
  ) {}

  groups(): Iterable<Group> {
    return this.claims.keys();
  }

  /** The winner among the claims that are still being renewed. Its route may be broken. */
  of(group: Group): Claim | undefined {
    let winner: Claim | undefined;
    for (const claim of this.claims.get(group) ?? []) {
      if (this.isAlive(claim) && (!winner || outweighs(claim, winner))) winner = claim;
    }
    return winner;
  }

  /** The winner, if there is a route to it through a neighbour. */
  routeTo(group: Group): Claim | undefined {
    const claim = this.of(group);
    return claim && claim.hops > 0 && claim.hops < INFINITE_HOPS ? claim : undefined;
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
      if (known?.nextHop === from && isNewer(sequence, known.sequence)) breakRoute(known);
    } else if (!known) {
      this.add(group, { address, weight, sequence, hops, nextHop: from, heardAt: this.clock.now });
    } else if (isNewer(sequence, known.sequence)) {
      Object.assign(known, { weight, sequence, hops, nextHop: from, heardAt: this.clock.now });
    } else if (sequence === known.sequence && hops < known.hops) {
      known.hops = hops;
      known.nextHop = from;
    }
  }

  /** Makes or renews this node's own claim. */
  claim(group: Group, self: Candidate, sequence: number): void {
    this.withdraw(group, self.address);
    this.add(group, {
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
    for (const claim of this.byAddress.values()) if (claim.nextHop === neighbor) breakRoute(claim);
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

  private add(group: Group, claim: Claim): void {
    this.claims.set(group, [...(this.claims.get(group) ?? []), claim]);
    this.byAddress.set(claim.address, claim);
  }

  private keep(group: Group, isKept: (claim: Claim) => boolean): void {
    const claims = this.claims.get(group) ?? [];
    for (const claim of claims) if (!isKept(claim)) this.byAddress.delete(claim.address);
    const kept = claims.filter(isKept);
    if (kept.length > 0) this.claims.set(group, kept);
    else this.claims.delete(group);
  }
}

/** The odd number overrides the route downstream, and yields to the landmark's next even one. */
function breakRoute(claim: Claim): void {
  claim.hops = INFINITE_HOPS;
  claim.sequence = (claim.sequence | 1) >>> 0;
}
