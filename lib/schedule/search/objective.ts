import type { Random } from '../../random';
import { Budget, mostBeamsOf, objectiveSign, placesOf } from '../problem';
import type { Rules, Solution } from '../problem';
import { Coverage } from './coverage';
import { seatUsers } from './rate-blind';
import { JointReach, Reach } from './reach';
import { ShuffledTable } from './shuffled-table';

/** A cell of the table that joins the two sides: the beams on each, and the users known to be within their reach. */
export interface Split {
  first: number;
  second: number;
  served: number;
}

function compare(a: Split, b: Split, lambda: number, servedByA = a.served): number {
  return objectiveSign(servedByA - b.served, a.first + a.second - b.first - b.second, lambda);
}

/** Joins what is known of two sides' reach, through the places and slots that they share. A side is a panel, or two. */
export class SplitTable {
  readonly reaches: Reach[];
  readonly sides: (Reach | JointReach)[];
  readonly mostBeams: number;
  readonly mostUsers: number;

  constructor(
    coverages: readonly Coverage[],
    private readonly rules: Rules,
    private readonly budget: Budget,
  ) {
    this.reaches = coverages.map((coverage) => new Reach(coverage, rules, budget));
    const [a, b, c, d] = this.reaches;
    const [one, two] = (this.sides = c ? [new JointReach(a, b), d ? new JointReach(c, d) : c] : this.reaches);
    this.mostBeams = Math.min(mostBeamsOf(rules, coverages.length), one.maxBeams + two.maxBeams);
    let reachable = 0;
    for (const { users } of coverages) reachable += users.length;
    this.mostUsers = Math.min(placesOf(rules), reachable);
  }

  /** The ways to split `total` beams, each with a greedy count of users. */
  splitsOf(total: number): Split[] {
    const [one, two] = this.sides;
    const places = placesOf(this.rules, total);
    const splits: Split[] = [];
    for (let first = Math.max(0, total - two.maxBeams); first <= Math.min(total, one.maxBeams); first++) {
      const second = total - first;
      const served = total === this.mostUsers ? total : Math.min(places, one.atLeast(first) + two.atLeast(second));
      splits.push({ first, second, served });
    }
    return splits;
  }

  ceilingOf({ first, second, served }: Split): number {
    if (served === this.mostUsers) return served;
    return Math.min(placesOf(this.rules, first + second), this.sides[0].atMost(first) + this.sides[1].atMost(second));
  }

  /** Searches for more users within reach of a split, for as long as its ceiling is `wanted`. */
  raise(split: Split, wanted: (ceiling: number) => boolean): void {
    const [one, two] = this.sides;
    const { first, second } = split;
    while (split.served < this.ceilingOf(split) && wanted(this.ceilingOf(split))) {
      const known = one.atLeast(first) + two.atLeast(second);
      const grew = one.reaches(first, one.atLeast(first) + 1) || two.reaches(second, two.atLeast(second) + 1);
      split.served = Math.min(placesOf(this.rules, first + second), known + (grew ? 1 : 0));
      if (!grew) break;
    }
  }

  /** Draws one of the splits with the largest served − λ · beams. */
  best(random: Random): Omit<Solution, 'groups'> & { split: Split } {
    const { lambda } = this.rules;
    const listed = this.candidates();
    let best = listed.best;
    for (const split of listed.splits) {
      this.raise(split, (ceiling) => compare(split, best, lambda, ceiling) >= 0);
      if (compare(split, best, lambda) > 0) best = split;
    }

    let bound = best.served - lambda * (best.first + best.second);
    let proven: Solution['proven'] = 'all';
    for (const split of this.budget.exhausted ? listed.splits : []) {
      if (compare(split, best, lambda, this.ceilingOf(split)) <= 0) continue;
      proven = 'nothing';
      bound = Math.max(bound, this.ceilingOf(split) - lambda * (split.first + split.second));
    }
    const optima = listed.splits.filter((split) => compare(split, best, lambda) === 0);
    return { split: optima[Math.floor(random() * optima.length)], bound, proven };
  }

  /** The splits that could be optimal, and the best of them so far. */
  private candidates(): { splits: Split[]; best: Split } {
    const { lambda } = this.rules;
    const splits: Split[] = [];
    let best: Split | undefined;
    // For λ < 0 one more beam never shrinks the reach, so only the largest total can be optimal.
    for (let total = lambda < 0 ? this.mostBeams : 0; total <= this.mostBeams; total++) {
      if (best && objectiveSign(this.mostUsers - best.served, total - best.first - best.second, lambda) < 0) break;
      for (const split of this.splitsOf(total)) {
        splits.push(split);
        if (!best || compare(split, best, lambda) > 0) best = split;
      }
    }
    return { splits, best: best! };
  }
}

/** Maximises served − λ · beams under the frame-wide cap, and draws one of the optima without looking at rates. */
export function searchObjective(shuffled: ShuffledTable, rules: Rules, budget: Budget): Solution {
  const coverages = shuffled.at(rules.threshold);
  const table = new SplitTable(coverages, rules, budget);
  const random = shuffled.replay();
  const { split, bound, proven } = table.best(random);
  const { first, second, served } = split;
  const [one, two] = table.sides;
  const beamCounts =
    coverages.length > 2 ? [...one.divide(first, random), ...two.divide(second, random)] : [first, second];
  const shares = beamCounts.map((beamCount, panel) => ({
    beamCount,
    required: served > first + second ? table.reaches[panel].witness(beamCount) : [],
  }));
  return { groups: seatUsers(coverages, shares, rules.subchannels, random), bound, proven };
}
