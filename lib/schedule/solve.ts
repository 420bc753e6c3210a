import { topIndices } from '../arrays';
import { InputError } from '../errors';
import { checkOptions, refuseMisspelt, warnOnce } from '../options';
import { solveWithHighs, solveWithJsLp } from './ilp/back-ends';
import { compactIlp, paperIlp, perSlotIlp } from './ilp/formulations';
import type { Formulate } from './ilp/formulations';
import { GeneralSolver } from './ilp/general-solver';
import { searchSlotObjective, searchSlotRate } from './per-slot/slot-search';
import {
  Budget,
  countingBound,
  objectiveOf,
  placesOf,
  PROBLEM_KEYS,
  rateSign,
  TIE_BREAKS,
  validateRates,
  validateShape,
} from './problem';
import type { GivenProblem, Group, Problem, Rules, Schedule, Solution, TieBreak } from './problem';
import { assignResources, intoSlots } from './resources';
import { withMergedPanels, withOneThreshold, withPanelsApart } from './rewritten';
import { searchObjective } from './search/objective';
import { WEIGHT_TOLERANCE } from './search/shared-beams';
import { ShuffledTable } from './search/shuffled-table';
import { searchRate } from './search/tie-break';
import {
  forChosenUsers,
  inUnitWeights,
  isOnlyChoice,
  searchRateAmongEquals,
  searchWeight,
  usersIn,
  weightBound,
} from './weighted';

export const SOLVERS = ['exact', 'highs', 'highs-compact', 'js-lp'] as const;

export interface SolveOptions {
  /** Default `rate-blind`. */
  tieBreak?: TieBreak;
  /** Default `exact`: the structured search, which passes a problem to HiGHS when it runs out of steps. */
  solver?: (typeof SOLVERS)[number];
  /** Chooses among optima. Default 1. */
  seed?: number | string;
  /** For each of the search's two stages, objective and tie-break. */
  searchSteps?: number;
  /** For each run of a general solver: at most one a stage, and another where HiGHS must repeat it without presolve. */
  timeLimitS?: number;
}

const DEFAULTS: Required<SolveOptions> = {
  tieBreak: 'rate-blind',
  solver: 'exact',
  seed: 1,
  searchSteps: 1e9,
  timeLimitS: 10,
};
const OPTION_KEYS = Object.keys(DEFAULTS) as (keyof SolveOptions)[];

const budgetOf = (options: SolveOptions): Budget => new Budget(options.searchSteps ?? DEFAULTS.searchSteps);

function emptySolution(shuffled: ShuffledTable, rules: Rules): Solution {
  const { served, beams } = countingBound(shuffled.at(rules.threshold), rules);
  const { table, panelCount } = shuffled;
  const bound = table.weights ? weightBound(table, rules, panelCount) : served - rules.lambda * beams;
  return { groups: [], bound, proven: 'nothing' };
}

/** The per-slot search pairs the groups of two panels, and no more. */
const isTooWide = ({ panelCount }: ShuffledTable, { cap }: Rules): boolean => cap === 'slot' && panelCount > 2;

/** The search's second stage, which `rate-blind` does without. */
function breakTie(shuffled: ShuffledTable, rules: Rules, options: SolveOptions, start: Solution): Solution {
  const sign = rateSign(options.tieBreak ?? 'rate-blind');
  if (sign === 0 || start.proven === 'nothing') return start;
  if (shuffled.table.weights || isTooWide(shuffled, rules)) return { ...start, proven: 'objective' };
  return (rules.cap === 'slot' ? searchSlotRate : searchRate)(shuffled, rules, start, sign, budgetOf(options));
}

/** With weights the search first chooses whom to serve, and then their beams as if they were the only users. */
function searchWeighted(shuffled: ShuffledTable, rules: Rules, options: SolveOptions): Solution {
  const [{ weights = [] }, budget] = [shuffled.table, budgetOf(options)];
  const objective = (groups: Group[]): number => objectiveOf(groups, rules.lambda, weights);
  const empty = emptySolution(shuffled, rules);
  // Often the heaviest users can all be served. If not, they are a start.
  const heaviest = topIndices(weights, placesOf(rules));
  let { groups } = search(...forChosenUsers(shuffled, rules, heaviest), { ...options, tieBreak: 'rate-blind' });
  if (objective(groups) < 0) groups = [];
  if (objective(groups) < empty.bound - WEIGHT_TOLERANCE)
    groups = searchWeight(shuffled, rules, weights, objective(groups), budget) ?? groups;
  if (budget.exhausted) return { ...empty, groups };

  const [bound, sign] = [objective(groups), rateSign(options.tieBreak ?? 'rate-blind')];
  const seated = search(...forChosenUsers(shuffled, rules, usersIn(groups)), options);
  if (seated.proven === 'nothing') return { groups, bound, proven: sign === 0 ? 'all' : 'objective' };
  if (sign === 0 || isOnlyChoice(shuffled, rules, groups, budgetOf(options))) return { ...seated, bound };
  return searchRateAmongEquals(shuffled, rules, { ...seated, bound }, sign, budgetOf(options));
}

/**
 * Three or four panels under the per-slot cap. Where they share slots, each panel's own optimum is a bound, and
 * together they are the answer if they fit. If not, the result is just a start for a general solver.
 */
function searchWide(shuffled: ShuffledTable, rules: Rules, options: SolveOptions): Solution {
  if (rules.slots <= 1) return search(shuffled, { ...rules, cap: 'frame' }, options);
  const problem = { ...shuffled.table, ...rules };
  const searchIn = (part: Problem): Solution => search(new ShuffledTable(part, shuffled.seed), part, options);
  if (rules.division === 'time') return withMergedPanels(problem, searchIn);
  const apart = withPanelsApart(problem, searchIn);
  if (intoSlots(problem, apart.groups).length <= rules.slots) return apart;
  const bound = Math.min(apart.bound, emptySolution(shuffled, rules).bound);
  return { ...withMergedPanels(problem, searchIn), bound, proven: 'nothing' };
}

/** The exact search alone. It needs no await, which matters at millions of problems. */
export function search(shuffled: ShuffledTable, rules: Rules, options: SolveOptions): Solution {
  if (isTooWide(shuffled, rules)) return searchWide(shuffled, rules, options);
  if (shuffled.table.weights) return searchWeighted(shuffled, rules, options);
  const solution = (rules.cap === 'slot' ? searchSlotObjective : searchObjective)(shuffled, rules, budgetOf(options));
  return breakTie(shuffled, rules, options, solution);
}

/** Calls a general solver. `searched` is what `search` left unproven, where the solver is `exact`. */
export async function solve(
  shuffled: ShuffledTable,
  rules: Rules,
  options: SolveOptions,
  searched?: Solution,
): Promise<Solution> {
  const { solver = 'exact', tieBreak = 'rate-blind', timeLimitS = DEFAULTS.timeLimitS } = options;
  const general = new GeneralSolver(shuffled, rules, solver === 'js-lp' ? solveWithJsLp : solveWithHighs, timeLimitS);
  const compact = solver === 'exact' || solver === 'highs-compact';
  const formulate =
    (rateBlind: boolean): Formulate =>
    (s, r) => {
      if (rules.cap === 'slot') return perSlotIlp(s, r, rateBlind);
      return compact && rateBlind && !s.table.weights ? compactIlp(s, r) : paperIlp(s, r, compact);
    };
  // The general solver takes whichever stage the search left unproven.
  let solution = searched ?? emptySolution(shuffled, rules);
  if (solution.proven === 'nothing') {
    solution = await general.maximiseObjective(formulate(true), solution);
    if (solver === 'exact') solution = breakTie(shuffled, rules, options, solution);
    if (solver === 'exact' && solution.proven === 'all') return solution;
  }
  return general.extremiseRate(formulate(false), solution, rateSign(tieBreak));
}

async function solveProblem(problem: Problem, options: SolveOptions): Promise<Solution> {
  const { threshold, subchannels, slots, lambda, cap = 'frame', division = 'frequency' } = problem;
  const rules = { threshold, subchannels, slots, lambda, cap, division };
  const shuffled = new ShuffledTable(problem, options.seed ?? 1);
  const searched = (options.solver ?? 'exact') === 'exact' ? search(shuffled, rules, options) : undefined;
  return searched?.proven === 'all' ? searched : solve(shuffled, rules, options, searched);
}

/**
 * Maximises served − λ · beams used, and gives each served user a beam, a slot and a subchannel.
 * With `weights`, the served users count for those; with `thresholds`, each has a rate target of their own.
 */
export async function schedule(problem: GivenProblem, options: SolveOptions = {}): Promise<Schedule> {
  refuseMisspelt(problem, PROBLEM_KEYS);
  checkOptions(options, OPTION_KEYS);
  for (const key of OPTION_KEYS) {
    if (key in problem && options[key] === undefined && (problem as SolveOptions)[key] !== DEFAULTS[key])
      warnOnce(`"${key}" has no effect in a problem; give it as an option, as in schedule(problem, { ${key} })`);
  }
  validateShape(problem);
  // The rates of users in sight are checked as they are first read, which saves a pass over the table.
  validateRates(problem.rates, (user) => Boolean(problem.panels[user]));
  const { tieBreak = 'rate-blind', solver = 'exact', timeLimitS = DEFAULTS.timeLimitS } = options;
  if (!TIE_BREAKS.includes(tieBreak)) throw new InputError(`"tieBreak" must be one of ${TIE_BREAKS.join(', ')}`);
  if (!SOLVERS.includes(solver)) throw new InputError(`"solver" must be one of ${SOLVERS.join(', ')}`);
  if (!(timeLimitS > 0)) throw new InputError('"timeLimitS" must be more than 0');
  if (problem.thresholds) validateRates(problem.rates);
  const plain = problem.thresholds ? withOneThreshold(problem, problem.thresholds) : (problem as Problem);
  const solution = plain.weights
    ? inUnitWeights(plain, (scaled) => solveProblem(scaled, options))
    : solveProblem(plain, options);
  return assignResources(problem as Problem, await solution);
}
