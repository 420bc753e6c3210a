// Which of the exact searches takes a problem. None of them needs a general solver.
import { range } from '../arrays';
import { randomStream, shuffle } from '../random';
import { seatInSharedSlots } from './per-slot/shared-slots';
import { searchSlotObjective, searchSlotRate } from './per-slot/slot-search';
import { Budget, countingBound, meetsBound, objectiveOf, rateSign } from './problem';
import type { Group, Problem, Rules, Solution, TieBreak } from './problem';
import { intoSlots } from './resources';
import { withMergedPanels, withPanelsApart } from './rewritten';
import { searchObjective } from './search/objective';
import { WEIGHT_TOLERANCE } from './search/shared-beams';
import { ShuffledTable } from './search/shuffled-table';
import { searchRate } from './search/tie-break';
import {
  forChosenUsers,
  heaviestUsers,
  isOnlyChoice,
  searchRateAmongEquals,
  searchWeight,
  usersIn,
  weightBound,
} from './weighted';

export interface SearchOptions {
  /** Default `rate-blind`, which null stands for here as it does in a sweep. */
  tieBreak?: TieBreak | null;
  /** For each of the search's two stages, objective and tie-break. */
  searchSteps?: number;
  /** When every stage must end, on `performance.now()`. */
  deadlineMs?: number;
}

const SEARCH_STEPS = 1e9;

const budgetOf = (options: SearchOptions): Budget =>
  new Budget(options.searchSteps ?? SEARCH_STEPS, options.deadlineMs);

export function emptySolution(shuffled: ShuffledTable, rules: Rules): Solution {
  const { served, beams } = countingBound(shuffled.at(rules.threshold), rules);
  const { table, panelCount } = shuffled;
  const bound = table.weights ? weightBound(table, rules, panelCount) : served - rules.lambda * beams;
  return { groups: [], bound, proven: 'nothing' };
}

/** The per-slot search pairs the groups of two panels, and no more. */
const isTooWide = ({ panelCount }: ShuffledTable, { cap }: Rules): boolean => cap === 'slot' && panelCount > 2;

/** The search's second stage, which `rate-blind` does without. */
export function breakTie(shuffled: ShuffledTable, rules: Rules, options: SearchOptions, start: Solution): Solution {
  const sign = rateSign(options.tieBreak ?? 'rate-blind');
  if (sign === 0 || start.proven === 'nothing') return start;
  if (shuffled.table.weights || isTooWide(shuffled, rules)) return { ...start, proven: 'objective' };
  return (rules.cap === 'slot' ? searchSlotRate : searchRate)(shuffled, rules, start, sign, budgetOf(options));
}

/** A schedule that meets its bound has a proven objective, however it was found. Only its tie-break is then left. */
function provenIfAtBound(shuffled: ShuffledTable, rules: Rules, options: SearchOptions, found: Solution): Solution {
  if (found.proven !== 'nothing' || !meetsBound(found.groups, found.bound, rules.lambda, shuffled.table.weights))
    return found;
  return breakTie(shuffled, rules, options, { ...found, proven: 'all' });
}

/** With weights the search first chooses whom to serve, and then their beams as if they were the only users. */
function searchWeighted(shuffled: ShuffledTable, rules: Rules, options: SearchOptions): Solution {
  const { weights = [] } = shuffled.table;
  const budget = budgetOf(options);
  const objective = (groups: Group[]): number => objectiveOf(groups, rules.lambda, weights);
  const empty = emptySolution(shuffled, rules);
  // Often the heaviest users can all be served. If not, they are a start.
  const order = shuffle(range(weights.length), randomStream(shuffled.seed, 'equal weights'));
  const heaviest = heaviestUsers(weights, rules, order);
  let { groups } = search(...forChosenUsers(shuffled, rules, heaviest), { ...options, tieBreak: 'rate-blind' });
  if (objective(groups) < 0) groups = [];
  if (objective(groups) < empty.bound - WEIGHT_TOLERANCE)
    groups = searchWeight(shuffled, rules, weights, objective(groups), budget) ?? groups;
  if (budget.exhausted) return { ...empty, groups };

  const bound = objective(groups);
  const sign = rateSign(options.tieBreak ?? 'rate-blind');
  const seated = search(...forChosenUsers(shuffled, rules, usersIn(groups)), options);
  if (seated.proven === 'nothing') return { groups, bound, proven: sign === 0 ? 'all' : 'objective' };
  if (sign === 0 || isOnlyChoice(shuffled, rules, groups, budgetOf(options))) return { ...seated, bound };
  return searchRateAmongEquals(shuffled, rules, { ...seated, bound }, sign, budgetOf(options));
}

/** The orders of the beams over the slots that are tried, before the slower search. */
const SEATINGS = 8;

/**
 * Three or four panels under the per-slot cap. Where they share slots, each panel's own optimum is a bound, and
 * together they are the answer if they fit. If not, their beams may still fill the frame with the heaviest users.
 * Failing that, the result is just a start for a general solver.
 */
function searchWide(shuffled: ShuffledTable, rules: Rules, options: SearchOptions): Solution {
  if (rules.slots <= 1) return search(shuffled, { ...rules, cap: 'frame' }, options);
  const problem = { ...shuffled.table, ...rules };
  const searchIn = (part: Problem): Solution => search(new ShuffledTable(part, shuffled.seed), part, options);
  if (rules.division === 'time') return withMergedPanels(problem, searchIn);
  const apart = withPanelsApart(problem, searchIn);
  if (intoSlots(problem, apart.groups).length <= rules.slots) return apart;
  const bound = Math.min(apart.bound, emptySolution(shuffled, rules).bound);
  const random = randomStream(shuffled.seed, 'shared slots');
  for (let seating = 0; seating < SEATINGS; seating++) {
    const groups = seatInSharedSlots(problem, apart.groups, random);
    if (meetsBound(groups, bound, rules.lambda, problem.weights)) return { groups, bound, proven: 'nothing' };
  }
  return { ...withMergedPanels(problem, searchIn), bound, proven: 'nothing' };
}

function searchByKind(shuffled: ShuffledTable, rules: Rules, options: SearchOptions): Solution {
  if (isTooWide(shuffled, rules)) return searchWide(shuffled, rules, options);
  if (shuffled.table.weights) return searchWeighted(shuffled, rules, options);
  const solution = (rules.cap === 'slot' ? searchSlotObjective : searchObjective)(shuffled, rules, budgetOf(options));
  return breakTie(shuffled, rules, options, solution);
}

/** The exact search alone. It needs no await, which matters at millions of problems. */
export function search(shuffled: ShuffledTable, rules: Rules, options: SearchOptions): Solution {
  return provenIfAtBound(shuffled, rules, options, searchByKind(shuffled, rules, options));
}
