// Users of unequal weight. The searches that break ties by rate find whom to serve, with weights in place of rates.
import { range, spanOf, sum } from '../arrays';
import { LIMITS } from '../limits';
import { searchSlotWeight } from './per-slot/slot-search';
import { Budget, mostBeamsOf, objectiveOf, panelsIn, placesOf, sumRateOf } from './problem';
import type { GivenProblem, Group, Problem, Rules, Solution } from './problem';
import { heaviestOf, listAllotments } from './search/allotments';
import { PanelWeights } from './search/panel-weights';
import { Reach } from './search/reach';
import { WEIGHT_TOLERANCE } from './search/shared-beams';
import { ShuffledTable } from './search/shuffled-table';

/** As shares of the largest weight: the lightest that the solvers' tolerances cannot hide, and a nudge that they see. */
const LIGHTEST = 1e-6;
const NUDGE = 1e-7;
/** Enough for weights to outweigh rates, and too little for rounding to reach the search's tolerance. */
const MAGNIFIED = 1e4;

/** The users who can be served, and the weight that all others are measured by. */
function scaleOf(problem: GivenProblem): { qualifying: number[]; unit: number; isEven: boolean } {
  const { rates, panels, threshold, thresholds, lambda, weights = [] } = problem;
  const qualifying = range(rates.length).filter(
    (user) =>
      panels[user] && Array.prototype.some.call(rates[user], (rate) => rate >= (thresholds?.[user] ?? threshold!)),
  );
  const [lightest, heaviest] = spanOf(qualifying.map((user) => weights[user]));
  return {
    qualifying,
    unit: heaviest > 0 ? heaviest : Math.abs(lambda) || 1,
    isEven: lightest === heaviest && heaviest > 0,
  };
}

/** Names a weight, or λ, that is too small beside the heaviest weight for the solvers to resolve. */
export function unresolvedValue(problem: GivenProblem, { qualifying, unit } = scaleOf(problem)): string | undefined {
  const { weights, lambda } = problem;
  if (!weights) return undefined;
  const isTooSmall = (value: number): boolean => value !== 0 && Math.abs(value) / unit < LIGHTEST;
  const user = qualifying.find((own) => isTooSmall(weights[own]));
  if (user !== undefined) return `weights[${user}] = ${weights[user]}`;
  return isTooSmall(lambda) ? `"lambda" = ${lambda}` : undefined;
}

/** Whether these groups reach `weightBound`. It compares the weights one by one, since a sum would lose the tiny ones. */
function isAtWeightBound(problem: Problem, qualifying: readonly number[], groups: readonly Group[]): boolean {
  const { lambda, weights = [] } = problem;
  const heaviestFirst = (users: readonly number[]): number[] =>
    users.map((user) => weights[user]).sort((a, b) => b - a);
  const served = heaviestFirst(usersIn(groups));
  const wanted = heaviestFirst(qualifying).slice(0, placesOf(problem));
  const mostBeams = Math.min(qualifying.length, mostBeamsOf(problem, panelsIn(problem).length));
  const hasBestBeams = lambda === 0 || (lambda < 0 && groups.length === mostBeams);
  return hasBestBeams && wanted.every((weight, i) => weight === (served[i] ?? 0));
}

/**
 * Solves the problem as scaled so that the heaviest user who can be served weighs 1. A weight or a λ that is too small
 * to resolve is raised, so that a light user still takes a free place. The result then has a bound, and a proof only
 * if it serves all the heaviest users that the frame has room for.
 */
export async function inUnitWeights(given: Problem, solve: (scaled: Problem) => Promise<Solution>): Promise<Solution> {
  const { rates, lambda, weights = [] } = given;
  const scale = scaleOf(given);
  const { qualifying, unit, isEven } = scale;
  const scaled = (value: number): number => Math.sign(value) * Math.max(LIGHTEST, Math.abs(value) / unit);
  const shares = rates.map(() => 0);
  for (const user of qualifying) shares[user] = scaled(weights[user]);
  const isRaised = unresolvedValue(given, scale) !== undefined;
  // Beyond the weight of a whole frame, a larger λ changes no ranking.
  const places = Math.min(placesOf(given), qualifying.length);
  const price = Math.max(-places - 1, Math.min(places + 1, scaled(lambda)));

  const { groups, bound, proven } = await solve({ ...given, lambda: price, weights: isEven ? undefined : shares });
  const objective = objectiveOf(groups, lambda, weights);
  const isSettled = !isRaised || isAtWeightBound(given, qualifying, groups);
  if (proven !== 'nothing' && isSettled) return { groups, bound: objective, proven };
  const gap = bound - objectiveOf(groups, price, shares) + (isRaised ? 2 * places * LIGHTEST : 0);
  const ceiling = price === scaled(lambda) ? objective + unit * gap : weightBound(given, given, LIMITS.panels);
  return { groups, bound: ceiling, proven: 'nothing' };
}

/** As many as a frame has room for. Of equal weights, the first in `order` are taken. */
export const heaviestUsers = (weights: ArrayLike<number>, rules: Rules, order = range(weights.length)): number[] =>
  order.toSorted((a, b) => weights[b] - weights[a]).slice(0, placesOf(rules));

/** No schedule's objective exceeds that of the heaviest users, with the most beams if λ rewards them. */
export function weightBound(
  { weights = [], rates }: Pick<Problem, 'weights' | 'rates'>,
  rules: Rules,
  panels: number,
): number {
  const heaviest = heaviestUsers(weights, rules).map((user) => weights[user]);
  return sum(heaviest) - Math.min(0, rules.lambda) * Math.min(rates.length, mostBeamsOf(rules, panels));
}

/** Under the frame-wide cap, the schedule with the largest objective plus `sign` times ξ; undefined if none exceeds `floor`. */
function searchFrame(
  shuffled: ShuffledTable,
  rules: Rules,
  weights: ArrayLike<number>,
  sign: number,
  floor: number,
  budget: Budget,
): Group[] | undefined {
  const reaches = shuffled.at(rules.threshold).map((coverage) => new Reach(coverage, rules, budget));
  const panels = reaches.map((reach) => new PanelWeights({ ...shuffled.table, weights }, reach, sign, rules, budget));
  // Of allotments that promise the same, one with more beams is likelier to keep its promise.
  const all = listAllotments(reaches, rules, () => [0, rules.subchannels], budget).reverse();
  return heaviestOf(all, panels, rules.lambda, floor, budget);
}

/** The schedule with the largest objective under these weights; undefined if none exceeds `floor`. */
export function searchWeight(
  shuffled: ShuffledTable,
  rules: Rules,
  weights: ArrayLike<number>,
  floor: number,
  budget: Budget,
): Group[] | undefined {
  if (rules.cap === 'slot') return searchSlotWeight(shuffled, rules, weights, floor, budget);
  return searchFrame(shuffled, rules, weights, 0, floor, budget);
}

/**
 * The tie-break where other users could be served at no loss. It maximises ξ plus a large multiple of the objective:
 * if the winner has the best objective, then no other optimum has a better ξ.
 */
export function searchRateAmongEquals(
  shuffled: ShuffledTable,
  rules: Rules,
  start: Solution,
  sign: number,
  budget: Budget,
): Solution {
  const unproven: Solution = { ...start, proven: 'objective' };
  if (rules.cap === 'slot') return unproven;
  const { table } = shuffled;
  const weights = Array.from(table.weights!, (weight) => MAGNIFIED * weight);
  const lambda = MAGNIFIED * rules.lambda;
  const floor = objectiveOf(start.groups, lambda, weights) + sign * sumRateOf(start.groups, table);
  const groups = searchFrame(shuffled, { ...rules, lambda }, weights, sign, floor, budget) ?? start.groups;
  if (objectiveOf(groups, rules.lambda, table.weights) < start.bound - WEIGHT_TOLERANCE) return unproven;
  return { ...start, groups, proven: budget.exhausted ? 'objective' : 'all' };
}

export const usersIn = (groups: readonly Group[]): number[] => groups.flatMap(({ users }) => users);

/** Whether every optimum serves these same users: then they still win when every user's weight is nudged against them. */
export function isOnlyChoice(shuffled: ShuffledTable, rules: Rules, groups: readonly Group[], budget: Budget): boolean {
  const { weights = [] } = shuffled.table;
  const served = new Set(usersIn(groups));
  const nudged = range(weights.length).map((user) => weights[user] + (served.has(user) ? -NUDGE : NUDGE));
  const floor = objectiveOf(groups, rules.lambda, nudged) + NUDGE / 2;
  return !searchWeight(shuffled, rules, nudged, floor, budget) && !budget.exhausted;
}

/**
 * The unweighted problem whose optima are the best schedules for just these users. Its λ is too small to
 * outweigh a user, so all are served if they can be, on as few beams as possible or as many.
 */
export function forChosenUsers(
  shuffled: ShuffledTable,
  rules: Rules,
  users: readonly number[],
): [ShuffledTable, Rules] {
  const { rates, panels } = shuffled.table;
  const served = new Set(users);
  const table = { rates, panels: panels.map((panel, user) => (served.has(user) ? panel : null)) };
  return [new ShuffledTable(table, shuffled.seed), { ...rules, lambda: Math.sign(rules.lambda) / (served.size + 1) }];
}
