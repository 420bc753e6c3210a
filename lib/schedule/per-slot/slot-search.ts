// The exact search for the per-slot cap. Reach gives a bound, which a quick seating usually meets; branch and price
// settles the rest, and every tie-break.
import { range, sum } from '../../arrays';
import { Budget, objectiveOf, objectiveSign, servedBy } from '../problem';
import type { Group, Rules, Solution } from '../problem';
import { Coverage } from '../search/coverage';
import { SplitTable } from '../search/objective';
import type { Split } from '../search/objective';
import { redrawBeams } from '../search/rate-blind';
import { ShuffledTable } from '../search/shuffled-table';
import { BranchAndPrice, MOST_QUOTAS, SAME_WEIGHT } from './branch-and-price';
import type { Span } from './branch-and-price';
import { weightOf } from './pricing';
import type { Weights } from './pricing';
import { ANY, atLeast, atMost, groupsOf, usersOf } from './quotas';
import type { PanelGroup, Quota } from './quotas';
import { polish, seatInSlots } from './seating';

const beamsIn = ({ first, second }: Split): number => first + second;

const exactly = (panel: number, users: number): Quota[] => [
  atLeast(usersOf(panel), users),
  atMost(usersOf(panel), users),
];

/** The schedules whose beams are divided as in one of `splits`, and perhaps a few more with as many in all. */
function spanOf(splits: readonly Split[]): Span {
  const counts = [splits.map(({ first }) => first), splits.map(({ second }) => second), splits.map(beamsIn)];
  const [fewest, most] = [Math.min, Math.max].map((extreme) => counts.map((list) => extreme(...list)));
  const quotas = splits.length > 1 ? [atLeast(groupsOf(), fewest[2]), atMost(groupsOf(), most[2])] : [];
  return { fewest: fewest.slice(0, 2), most: most.slice(0, 2), quotas };
}

/** Every user is worth 1. A beam may repeat, so one whose users another beam includes is never needed. */
function blindWeights(coverages: readonly Coverage[]): Weights {
  return {
    weigh: (panel, beam, user) => (coverages[panel].covers(beam, user) ? 1 : -Infinity),
    beamsOf: (coverage) => coverage.undominated(),
    priceStep: 0.25,
  };
}

/** Answers whether some split of the beams serves a number of users, without looking at rates. */
class BlindSearch {
  readonly table: SplitTable;
  private exact?: BranchAndPrice;

  constructor(
    private readonly coverages: readonly Coverage[],
    private readonly rules: Rules,
    private readonly budget: Budget,
  ) {
    this.table = new SplitTable(coverages, rules, budget);
  }

  /** The splits of `total` beams whose reach may be `served` or more. */
  reaching(total: number, served: number): Split[] {
    return this.table.splitsOf(total).filter((split) => {
      this.table.raise(split, (ceiling) => split.served < served && ceiling >= served);
      return this.table.ceilingOf(split) >= served;
    });
  }

  /** A schedule for at least `served` users; undefined if these splits have none, or the budget runs out first. */
  find(splits: readonly Split[], served: number): PanelGroup[] | undefined {
    const { coverages, rules, budget } = this;
    let seated: PanelGroup[] | undefined;
    for (const split of splits) {
      if (budget.exhausted) return undefined;
      seated = seatInSlots(this.table.reaches, split, rules, budget);
      if (servedBy(seated) >= served) return seated;
    }
    if (!seated) return undefined;
    if (served > MOST_QUOTAS) return void budget.giveUp();
    this.exact ??= new BranchAndPrice(coverages, blindWeights(coverages), rules, budget);
    return this.exact.run(spanOf(splits), seated, served - 1e-3, served);
  }
}

/** Maximises served − λ · beams under the per-slot cap, and draws one of the optima without looking at rates. */
export function searchSlotObjective(shuffled: ShuffledTable, rules: Rules, budget: Budget): Solution {
  const { lambda } = rules;
  const coverages = shuffled.at(rules.threshold);
  const search = new BlindSearch(coverages, rules, budget);
  const { table } = search;
  const random = shuffled.replay();
  const relaxed = table.best(random);
  let best = seatInSlots(table.reaches, relaxed.split, rules, budget);
  let { bound, proven } = relaxed;
  if (servedBy(best) < relaxed.split.served) {
    const beats = (served: number, total: number): boolean =>
      objectiveSign(served - servedBy(best), total - best.length, lambda) > 0;
    if (beats(0, 0)) best = [];
    const likeliest = beamsIn(relaxed.split);
    for (const total of range(table.mostBeams + 1).sort((a, b) => Math.abs(a - likeliest) - Math.abs(b - likeliest))) {
      let served = Math.max(total, servedBy(best) + Math.floor(lambda * (total - best.length)));
      for (; served <= table.mostUsers && !budget.exhausted; served++) {
        if (!beats(served, total)) continue;
        const better = search.find(search.reaching(total, served), served);
        if (!better) break;
        best = better;
      }
    }
    const met = proven === 'all' && !beats(relaxed.split.served, likeliest);
    [bound, proven] = met || !budget.exhausted ? [objectiveOf(best, lambda), 'all'] : [bound, 'nothing'];
  }
  const groups = coverages.flatMap((coverage, panel) =>
    redrawBeams(
      coverage,
      best.filter((group) => group.panel === panel),
      random,
      true,
    ),
  );
  return { groups, bound, proven };
}

/** Rates as weights, with the largest at ±1, and each user's best weight, best first. */
function rateWeights(shuffled: ShuffledTable, threshold: number, sign: number): { weights: Weights; ideals: number[] } {
  const coverages = shuffled.at(threshold);
  const rows = coverages.map(({ users }) => users.map((user) => shuffled.table.rates[user]));
  const beams = coverages.map((coverage) => coverage.beams);
  let topRate = Number.MIN_VALUE;
  const bests = rows.flat().map((rates) => {
    let best = -Infinity;
    for (let beam = 0; beam < rates.length; beam++) {
      if (rates[beam] < threshold) continue;
      best = Math.max(best, sign * rates[beam]);
      topRate = Math.max(topRate, rates[beam]);
    }
    return best;
  });
  const weigh: Weights['weigh'] = (panel, beam, user) => {
    const rate = rows[panel][user][beams[panel][beam]];
    return rate >= threshold ? (sign * rate) / topRate : -Infinity;
  };
  return {
    weights: { weigh, beamsOf: (coverage) => range(coverage.beams.length), priceStep: 0.025 },
    ideals: bests.map((best) => best / topRate).sort((a, b) => b - a),
  };
}

function inPositions(coverages: readonly Coverage[], groups: readonly Group[]): PanelGroup[] {
  const positions = coverages.map(({ users }) => new Map(users.map((user, position) => [user, position])));
  return groups.map(({ beam, users }) => {
    const panel = positions[0].has(users[0]) ? 0 : 1;
    return {
      panel,
      beam: coverages[panel].beams.indexOf(beam),
      users: users.map((user) => positions[panel].get(user)!),
    };
  });
}

function inTableIndices(coverages: readonly Coverage[], groups: readonly PanelGroup[]): Group[] {
  return groups.map(({ panel, beam, users }) => ({
    beam: coverages[panel].beams[beam],
    users: users.map((user) => coverages[panel].users[user]),
  }));
}

/** The per-slot schedule with the largest objective for users of these weights; undefined if none exceeds `floor`. */
export function searchSlotWeight(
  shuffled: ShuffledTable,
  rules: Rules,
  userWeights: ArrayLike<number>,
  floor: number,
  budget: Budget,
): Group[] | undefined {
  const coverages = shuffled.at(rules.threshold);
  const weights: Weights = {
    weigh: (panel, beam, user) =>
      coverages[panel].covers(beam, user) ? userWeights[coverages[panel].users[user]] : -Infinity,
    beamsOf: (coverage) => coverage.undominated(),
    priceStep: 0.25,
    groupPrice: rules.lambda,
  };
  const table = new SplitTable(coverages, rules, budget);
  const { split } = table.best(shuffled.replay());
  const start = polish(seatInSlots(table.reaches, split, rules, budget), coverages, weights, budget);
  const known = weightOf(start, weights) > floor ? start : undefined;
  const most = table.reaches.map((reach) => reach.maxBeams);
  const span = { fewest: [0, 0], most, quotas: [atMost(groupsOf(), table.mostBeams)] };
  const exact = new BranchAndPrice(coverages, weights, rules, budget);
  const best = exact.run(span, start, Math.max(floor, weightOf(start, weights))) ?? known;
  return best && inTableIndices(coverages, best);
}

/** Among the per-slot schedules with the objective of `start`, finds the largest ξ (sign +1) or the smallest (−1). */
export function searchSlotRate(
  shuffled: ShuffledTable,
  rules: Rules,
  start: Solution,
  sign: number,
  budget: Budget,
): Solution {
  const coverages = shuffled.at(rules.threshold);
  const { weights, ideals } = rateWeights(shuffled, rules.threshold, sign);
  const search = new BlindSearch(coverages, rules, budget);
  const known = polish(inPositions(coverages, start.groups), coverages, weights, budget);
  if (servedBy(known) > MOST_QUOTAS) budget.giveUp();

  // The totals of beams that tie, by the users that they must serve.
  const ties = new Map<number, number[]>();
  for (const total of range(search.table.mostBeams + 1)) {
    const moreUsers = Math.round(rules.lambda * (total - known.length));
    const served = servedBy(known) + moreUsers;
    if (served < total || served > search.table.mostUsers) continue;
    if (objectiveSign(moreUsers, total - known.length, rules.lambda) === 0)
      ties.set(served, [...(ties.get(served) ?? []), total]);
  }

  let best = known;
  let exact: BranchAndPrice | undefined;
  const isPromising = (served: number): boolean =>
    !budget.exhausted && sum(ideals.slice(0, served)) > weightOf(best, weights) + SAME_WEIGHT;
  for (const [served, totals] of [...ties].sort(([a], [b]) => sign * (b - a))) {
    if (!isPromising(served)) continue;
    const splits = totals.flatMap((total) => search.reaching(total, served));
    const found = served === servedBy(known) ? known : search.find(splits, served);
    if (!found) continue;
    const first = found === known ? known : polish(found, coverages, weights, budget);
    if (weightOf(first, weights) > weightOf(best, weights)) best = first;
    if (!isPromising(served)) continue;
    exact ??= new BranchAndPrice(coverages, weights, rules, budget);
    const span = spanOf(splits);
    // Where each panel must serve all that it can, saying so leaves the two apart, which is quicker.
    const ceilings = search.table.reaches.map((reach, panel) => reach.atMost(span.most[panel]));
    if (served === sum(ceilings)) span.quotas.push(...ceilings.flatMap((count, panel) => exactly(panel, count)));
    else span.quotas.push(...exactly(ANY, served));
    best = exact.run(span, first, weightOf(best, weights)) ?? best;
  }
  const groups = inTableIndices(coverages, best);
  return { ...start, groups, proven: budget.exhausted && start.proven === 'all' ? 'objective' : start.proven };
}
