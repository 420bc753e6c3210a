import { range } from '../../arrays';
import type { Random } from '../../random';
import { Budget, placesOf } from '../problem';
import type { Rules } from '../problem';
import { Coverage } from './coverage';

/** Branch and bound for at most `count` beams that together reach `target` users. */
function findCover(coverage: Coverage, count: number, target: number, budget: Budget): number[] | undefined {
  const coveredAt = range(count + 1).map(() => coverage.nobody());
  const beamCount = coverage.beams.length;

  const descend = (depth: number, needed: number, candidates: readonly number[]): number[] | undefined => {
    const picksLeft = count - depth;
    budget.spend(40 * candidates.length * coverage.words);
    // Sorting gain · beamCount + beam as plain numbers avoids an object a candidate.
    const ranked: number[] = [];
    for (const beam of candidates) {
      const gain = coverage.gain(beam, coveredAt[depth]);
      if (gain >= needed) return [beam];
      if (gain > 0 && picksLeft > 1) ranked.push(gain * beamCount + beam);
    }
    ranked.sort((a, b) => b - a);
    const beams = ranked.map((key) => key % beamCount);
    const gainAt = (i: number): number => Math.floor(ranked[i] / beamCount);
    for (let i = 0; i < ranked.length && !budget.exhausted; i++) {
      // Gains only shrink as beams are added, so the next few bound what any completion adds.
      let most = 0;
      for (let j = i; j < Math.min(ranked.length, i + picksLeft); j++) most += gainAt(j);
      if (most < needed) break;
      coverage.add(beams[i], coveredAt[depth], coveredAt[depth + 1]);
      const rest = descend(depth + 1, needed - gainAt(i), beams.slice(i + 1));
      if (rest) return [beams[i], ...rest];
    }
    return undefined;
  };
  return descend(0, target, coverage.undominated());
}

/**
 * What is known of the most users that q beams of a panel can reach (maximum coverage), tightened on demand.
 * Under the frame-wide cap, the panel can serve exactly n users with exactly q beams if and only if q ≤ maxBeams and
 * q ≤ n ≤ that reach. Under the per-slot cap a beam may repeat, q beams reach at most qN users, and only "only if" holds.
 */
export class Reach {
  /** The most beams that can each serve a user of their own, within Q and N. */
  readonly maxBeams: number;
  private readonly usersPerBeam: number;
  private readonly found: { users: number; beams: number[] }[] = [];
  private readonly ceilings: number[] = [];

  constructor(
    readonly coverage: Coverage,
    rules: Rules,
    private readonly budget: Budget,
  ) {
    const most = Math.min(rules.slots, placesOf(rules), coverage.users.length);
    this.maxBeams = rules.cap === 'slot' ? most : coverage.matchable(most);
    this.usersPerBeam = rules.cap === 'slot' ? rules.subchannels : coverage.users.length;
  }

  atLeast(beams: number): number {
    return this.found[beams]?.users ?? Math.min(beams * this.usersPerBeam, this.coverage.greedyReach(beams));
  }

  atMost(beams: number): number {
    const { coverage } = this;
    let ceiling = this.ceilings[beams] ?? Math.min(beams * this.usersPerBeam, coverage.users.length);
    for (let step = 0; step < beams; step++) {
      const reached = coverage.greedyReach(step);
      ceiling = Math.min(ceiling, reached + beams * (coverage.greedyReach(step + 1) - reached));
    }
    return ceiling;
  }

  /** At most `beams` beams that reach `atLeast(beams)` users. */
  witness(beams: number): number[] {
    return this.found[beams]?.beams ?? this.coverage.greedyBeams(beams);
  }

  /** How many of `beams` beams each panel takes. */
  divide(beams: number): number[] {
    return [beams];
  }

  /** False also when the budget runs out before the answer is known. */
  reaches(beams: number, users: number): boolean {
    if (users <= this.atLeast(beams)) return true;
    if (users > this.atMost(beams) || this.budget.exhausted) return false;
    const cover = findCover(this.coverage, beams, users, this.budget);
    if (cover) this.found[beams] = { users, beams: cover };
    else if (!this.budget.exhausted) this.ceilings[beams] = users - 1;
    return cover !== undefined;
  }
}

/** Two panels as if they were one. What a Reach says of q beams holds for the best way to divide them. */
export class JointReach {
  readonly maxBeams: number;

  constructor(
    private readonly one: Reach,
    private readonly two: Reach,
  ) {
    this.maxBeams = one.maxBeams + two.maxBeams;
  }

  atLeast(beams: number): number {
    return Math.max(...this.divisionsOf(beams).map((division) => this.known(division)));
  }

  atMost(beams: number): number {
    return Math.max(...this.divisionsOf(beams).map((division) => this.ceiling(division)));
  }

  divide(beams: number, random: Random): number[] {
    const most = this.atLeast(beams);
    const best = this.divisionsOf(beams).filter((division) => this.known(division) === most);
    return best[Math.floor(random() * best.length)];
  }

  reaches(beams: number, users: number): boolean {
    const grows = (reach: Reach, own: number): boolean => reach.reaches(own, reach.atLeast(own) + 1);
    return this.divisionsOf(beams).some((division) => {
      while (this.known(division) < users) {
        if (this.ceiling(division) < users) return false;
        if (!grows(this.one, division[0]) && !grows(this.two, division[1])) return false;
      }
      return true;
    });
  }

  private divisionsOf(beams: number): number[][] {
    return range(Math.min(beams, this.one.maxBeams) + 1)
      .filter((first) => beams - first <= this.two.maxBeams)
      .map((first) => [first, beams - first]);
  }

  private known([first, second]: number[]): number {
    return this.one.atLeast(first) + this.two.atLeast(second);
  }

  private ceiling([first, second]: number[]): number {
    return this.one.atMost(first) + this.two.atMost(second);
  }
}
