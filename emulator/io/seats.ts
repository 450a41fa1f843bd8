import type { Address } from '../../core/address.js';
import type { Join } from '../../proto/envelope.js';

export interface Refusal {
  readonly reason: string;
  readonly temporary: boolean;
}

/** Decides which id a joining process gets. */
export class Seats {
  /** The name of whoever holds each id, or held it last. */
  private readonly names = new Map<Address, string>();

  constructor(
    private readonly ids: readonly Address[],
    private readonly isTaken: (id: Address) => boolean,
  ) {}

  /** The id may be taken, but only by an earlier process of the same name, which must then be dead. */
  assign(join: Join): Address | Refusal {
    const choice = join.flexible ? this.chooseAny(join) : this.chooseExact(join);
    if (typeof choice === 'number') this.names.set(choice, join.name);
    return choice;
  }

  private chooseExact({ id, name }: Join): Address | Refusal {
    if (!this.ids.includes(id)) return { reason: `the scenario has no node ${id}`, temporary: false };
    if (!this.isTaken(id) || this.names.get(id) === name) return id;
    return { reason: `node ${id} is already running, as ${this.names.get(id)}`, temporary: true };
  }

  private chooseAny({ id: former, name }: Join): Address | Refusal {
    const { ids, names } = this;
    const free = ids.filter((id) => !this.isTaken(id));
    const choice =
      ids.find((id) => names.get(id) === name) ??
      free.find((id) => id === former) ??
      // An id that was held before is kept longest for its holder's return.
      free.find((id) => !names.has(id)) ??
      free[0];
    const reason = `the scenario has ${ids.length} nodes and all have joined; raise its "nodes" or start fewer`;
    return choice ?? { reason, temporary: true };
  }
}
