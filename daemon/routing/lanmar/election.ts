import type { Micros } from '../../../core/time.js';
import { outweighs, type Candidate } from './landmarks.js';

export interface ElectionRules {
  readonly minMembers: number;
  readonly hysteresis: number;
  /** How long after a vacancy the heaviest member wins with no hysteresis. */
  readonly openFor: Micros;
}

/** One node's part in its group's election (sections 5.2 and 6.3.1). */
export class Election {
  isLandmark = false;
  private openUntil: Micros = 0;
  private incumbent: Candidate | undefined;

  constructor(private readonly rules: ElectionRules) {}

  /** Decides whether this node claims the role now. `rival` is the best living claim of any other member. */
  decide(self: Candidate, rival: Candidate | undefined, now: Micros): boolean {
    const { minMembers, hysteresis, openFor } = this.rules;
    // Without an open period, hysteresis would protect whichever member's timer happened to fire first.
    if (this.isVacant(rival)) this.openUntil = now + openFor;
    if (self.weight < minMembers) this.isLandmark = false;
    else if (!rival) this.isLandmark = true;
    else if (this.isLandmark || now < this.openUntil) this.isLandmark = outweighs(self, rival);
    else this.isLandmark = self.weight > hysteresis * rival.weight;
    this.incumbent = this.isLandmark ? self : rival && { address: rival.address, weight: rival.weight };
    return this.isLandmark;
  }

  /** A lighter successor shows that the landmark was lost, though this node may never have seen the gap. */
  private isVacant(rival: Candidate | undefined): boolean {
    const { incumbent } = this;
    if (this.isLandmark) return false;
    return !rival || !incumbent || (rival.address !== incumbent.address && outweighs(incumbent, rival));
  }
}
