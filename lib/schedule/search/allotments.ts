// The join over panels for the frame-wide cap, where users differ in worth: by their rates, or by their weights.
import { range, sum } from '../../arrays';
import { Budget, mostBeamsOf } from '../problem';
import type { Group, Rules } from '../problem';
import { PanelWeights } from './panel-weights';
import type { WeightedGroups } from './panel-weights';
import { Reach } from './reach';
import { WEIGHT_TOLERANCE } from './shared-beams';

/** Set high, so that the budget also bounds the memory that the list takes. */
const STEPS_PER_ALLOTMENT = 2000;

/** The beams and the users of each panel. */
export interface Allotment {
  beams: number[];
  users: number[];
}

/** Visits each list of whole numbers within these limits whose total lies in `totals`, in lexicographic order. */
function forEachShare(
  least: readonly number[],
  most: readonly number[],
  totals: readonly [number, number],
  budget: Budget,
  visit: (shares: number[]) => void,
): void {
  const shares = least.slice();
  const choose = (panel: number, given: number, leastLeft: number, mostLeft: number): void => {
    if (panel === shares.length) return visit(shares.slice());
    const fewestLater = leastLeft - least[panel];
    const mostLater = mostLeft - most[panel];
    const last = Math.min(most[panel], totals[1] - given - fewestLater);
    budget.spend(20);
    for (let n = Math.max(least[panel], totals[0] - given - mostLater); n <= last && !budget.exhausted; n++) {
      shares[panel] = n;
      choose(panel + 1, given + n, fewestLater, mostLater);
    }
  };
  choose(0, 0, sum(least), sum(most));
}

/** The allotments that are not known to be out of reach. `usersWith` gives the range of users for a total of beams. */
export function listAllotments(
  reaches: readonly Reach[],
  rules: Rules,
  usersWith: (beams: number) => [least: number, most: number] | undefined,
  budget: Budget,
): Allotment[] {
  const allotments: Allotment[] = [];
  const none = reaches.map(() => 0);
  const mostBeams = reaches.map((reach) => reach.maxBeams);
  forEachShare(none, mostBeams, [0, mostBeamsOf(rules, reaches.length)], budget, (beams) => {
    const totals = usersWith(sum(beams));
    if (!totals) return;
    const mostUsers = reaches.map((reach, panel) => reach.atMost(beams[panel]));
    forEachShare(beams, mostUsers, totals, budget, (users) => {
      budget.spend(STEPS_PER_ALLOTMENT);
      allotments.push({ beams, users });
    });
  });
  return allotments;
}

/** The schedule with the largest weight, less `beamPrice` for each beam; undefined if none exceeds `floor`. */
export function heaviestOf(
  allotments: Allotment[],
  panels: readonly PanelWeights[],
  beamPrice: number,
  floor: number,
  budget: Budget,
): Group[] | undefined {
  const promise = ({ beams, users }: Allotment): number => {
    let total = 0;
    for (let i = 0; i < panels.length; i++) total += panels[i].ceiling(beams[i], users[i]) - beamPrice * beams[i];
    return total;
  };
  const settle = (allotment: Allotment): WeightedGroups | undefined => {
    const { beams, users } = allotment;
    const found = { weight: -beamPrice * sum(beams), groups: [] as Group[] };
    // A panel with fewer beams is quicker to solve, and its exact weight raises the floor for the others.
    const waiting = range(panels.length).sort((a, b) => beams[b] - beams[a] || b - a);
    while (waiting.length > 0) {
      const panel = waiting.pop()!;
      const elsewhere = found.weight + sum(waiting.map((other) => panels[other].ceiling(beams[other], users[other])));
      const own = panels[panel].best(beams[panel], users[panel], floor - elsewhere);
      if (!own || (waiting.length > 0 && promise(allotment) <= floor + WEIGHT_TOLERANCE)) return undefined;
      found.weight += own.weight;
      found.groups.push(...own.groups);
    }
    return found;
  };

  let open = allotments;
  let best = undefined as Group[] | undefined;
  do {
    let next = 0;
    let most = -Infinity;
    let kept = 0;
    open = open.filter((allotment) => {
      const promised = promise(allotment);
      if (promised <= floor + WEIGHT_TOLERANCE) return false;
      if (promised > most) {
        next = kept;
        most = promised;
      }
      return ++kept;
    });
    if (open.length === 0) break;
    budget.spend(20 * open.length);
    const found = settle(open.splice(next, 1)[0]);
    if (found && found.weight > floor) {
      floor = found.weight;
      best = found.groups;
    }
  } while (!budget.exhausted);
  return best;
}
