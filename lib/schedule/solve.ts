import { InputError } from '../errors';
import { checkOptions, refuseMisspelt, warnOnce } from '../options';
import { breakTie, emptySolution, search, SEARCH_STEPS } from './exact';
import type { SearchOptions } from './exact';
import { solveWithHighs, solveWithJsLp } from './ilp/back-ends';
import { compactIlp, paperIlp, perSlotIlp } from './ilp/formulations';
import type { Formulate } from './ilp/formulations';
import { GeneralSolver } from './ilp/general-solver';
import { PROBLEM_KEYS, rateSign, TIE_BREAKS, validateRates, validateShape } from './problem';
import type { GivenProblem, Problem, Rules, Schedule, Solution } from './problem';
import { assignResources } from './resources';
import { withOneThreshold } from './rewritten';
import { ShuffledTable } from './search/shuffled-table';
import { inUnitWeights } from './weighted';

export const SOLVERS = ['exact', 'highs', 'highs-compact', 'js-lp'] as const;

export interface SolveOptions extends SearchOptions {
  /** Default `exact`: the structured search, which passes a problem to HiGHS when it runs out of steps. */
  solver?: (typeof SOLVERS)[number];
  /** Chooses among optima. Default 1. */
  seed?: number | string;
  /** For each run of a general solver: at most one a stage, and another where HiGHS must repeat it without presolve. */
  timeLimitS?: number;
}

const DEFAULTS: Required<SolveOptions> = {
  tieBreak: 'rate-blind',
  solver: 'exact',
  seed: 1,
  searchSteps: SEARCH_STEPS,
  timeLimitS: 10,
};
const OPTION_KEYS = Object.keys(DEFAULTS) as (keyof SolveOptions)[];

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
