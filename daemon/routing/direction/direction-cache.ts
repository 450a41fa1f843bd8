import { AddressMap } from '../../../core/address-map.js';
import type { Address } from '../../../core/address.js';
import type { Point } from '../../../core/geometry.js';
import { isNewer } from '../../../core/sequence.js';
import type { Micros } from '../../../core/time.js';
import { combine, type Unit } from './vectors.js';

/** What ranks one distance vector update against another. */
export interface Offer {
  /** The node that issued the sequence number. */
  readonly origin: Address;
  readonly sequence: number;
  readonly hops: number;
}

/** A predecessor as it was when its update arrived: the paper's reference point. */
export interface Reference {
  readonly predecessor: Address;
  readonly at: Point;
  /** From this node to the predecessor. */
  readonly direction: Unit;
  /** The predecessor's own direction to the destination, if it gave one. */
  readonly onward?: Unit | undefined;
}

export interface Heading {
  readonly direction: Unit;
  readonly references: readonly Reference[];
}

interface Entry extends Offer {
  readonly references: Reference[];
  readonly expiresAt: Micros;
}

const MAX_ENTRIES = 8192;
const MAX_REFERENCES = 32;

/** The direction from which the best updates about each destination arrived (sections 2.1.2 and 2.2). */
export class DirectionCache {
  private readonly entries = new AddressMap<Entry>(MAX_ENTRIES);

  constructor(
    private readonly clock: { readonly now: Micros },
    private readonly timeout: Micros,
  ) {}

  /** A better offer resets the direction, and an equal one is added to it. `locate` is called only for those. */
  learn(key: number, offer: Offer, locate: () => Reference | undefined): void {
    const known = this.living(key);
    const isReset = !known || isBetter(offer, known);
    if (!isReset && (offer.sequence !== known.sequence || offer.hops !== known.hops)) return;
    const reference = locate();
    if (!reference) return;
    if (isReset) return this.reset(key, offer, reference);
    const slot = known.references.findIndex(({ predecessor }) => predecessor === reference.predecessor);
    if (slot >= 0) known.references[slot] = reference;
    else if (known.references.length < MAX_REFERENCES) known.references.push(reference);
  }

  get(key: number): Heading | undefined {
    const references = this.living(key)?.references;
    if (!references) return undefined;
    // Predecessors on opposite sides cancel out. Either is as good, so take the first.
    const direction = combine(references.map((reference) => reference.direction)) ?? references[0]!.direction;
    return { direction, references };
  }

  private living(key: number): Entry | undefined {
    const entry = this.entries.get(key);
    return entry && entry.expiresAt > this.clock.now ? entry : undefined;
  }

  private reset(key: number, { origin, sequence, hops }: Offer, reference: Reference): void {
    const expiresAt = this.clock.now + this.timeout;
    this.entries.set(key, { origin, sequence, hops, references: [reference], expiresAt });
  }
}

function isBetter(offer: Offer, known: Offer): boolean {
  if (offer.origin !== known.origin || isNewer(offer.sequence, known.sequence)) return true;
  return offer.sequence === known.sequence && offer.hops < known.hops;
}
