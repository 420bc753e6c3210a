import { InputError, refuseUnknownKeys } from '../errors';
import { breakTie, emptySolution, search } from './exact';
import type { SearchOptions } from './exact';
import { solveWithHighs, solveWithJsLp } from './ilp/back-ends';
import { compactIlp, paperIlp, perSlotIlp } from './ilp/formulations';
import type { Formulate } from './ilp/formulations';
import { GeneralSolver } from './ilp/general-solver';
import { meetsBound, PROBLEM_KEYS, rateSign, rulesOf, TIE_BREAKS, validateRates, validateShape } from './problem';
import type { GivenProblem, Problem, Rules, Schedule, Solution } from './problem';
import { assignResources } from './resources';
import { withOneThreshold } from './rewritten';
import { ShuffledTable } from './search/shuffled-table';
import { inUnitWeights } from './weighted';

export const SOLVERS = ['exact', 'highs', 'highs-compact', 'js-lp'] as const;

export interface SolveOptions extends Omit<SearchOptions, 'deadlineMs'> {
  /** Default `exact`: the structured search, which passes a problem to HiGHS when it runs out of steps. */
  solver?: (typeof SOLVERS)[number];
  /** Chooses among optima. Default 1. */
  seed?: number | string;
  /** For the whole call. Without it the search is limited by its steps alone, and a general solver has 10 s a stage. */
  timeLimitS?: number;
}

/** Here `timeLimitS` is for each stage of a general solver, and only `deadlineMs` limits the whole. */
type StageOptions = SolveOptions & SearchOptions;

const STAGE_TIME_LIMIT_S = 10;
const OPTION_KEYS: (keyof SolveOptions)[] = ['tieBreak', 'solver', 'seed', 'searchSteps', 'timeLimitS'];

/** Calls a general solver. `searched` is what `search` left unproven, where the solver is `exact`. */
export async function solve(
  shuffled: ShuffledTable,
  rules: Rules,
  options: StageOptions,
  searched?: Solution,
): Promise<Solution> {
  const { solver = 'exact', timeLimitS = STAGE_TIME_LIMIT_S } = options;
  const timeLeftS = (): number => Math.min(timeLimitS, ((options.deadlineMs ?? Infinity) - performance.now()) / 1000);
  const general = new GeneralSolver(shuffled, rules, solver === 'js-lp' ? solveWithJsLp : solveWithHighs, timeLeftS);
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
    if (meetsBound(solution.groups, solution.bound, rules.lambda, shuffled.table.weights)) solution.proven = 'all';
    if (solver === 'exact') solution = breakTie(shuffled, rules, options, solution);
    if (solver === 'exact' && solution.proven === 'all') return solution;
  }
  return general.extremiseRate(formulate(false), solution, rateSign(options.tieBreak ?? 'rate-blind'));
}

async function solveProblem(problem: Problem, options: StageOptions): Promise<Solution> {
  const rules = rulesOf(problem);
  const shuffled = new ShuffledTable(problem, options.seed ?? 1);
  const searched = (options.solver ?? 'exact') === 'exact' ? search(shuffled, rules, options) : undefined;
  return searched?.proven === 'all' ? searched : solve(shuffled, rules, options, searched);
}

/** `schedule`, for a problem and options that are known to be valid. */
export async function scheduleValid(problem: GivenProblem, options: StageOptions): Promise<Schedule> {
  const plain = problem.thresholds ? withOneThreshold(problem, problem.thresholds) : (problem as Problem);
  const solution = plain.weights
    ? inUnitWeights(plain, (scaled) => solveProblem(scaled, options))
    : solveProblem(plain, options);
  return assignResources(problem as Problem, await solution);
}

/**
 * Maximises served − λ · beams used, and gives each served user a beam, a slot and a subchannel.
 * With `weights`, the served users count for those; with `thresholds`, each has a rate target of their own.
 */
export async function schedule(problem: GivenProblem, options: SolveOptions = {}): Promise<Schedule> {
  const startMs = performance.now();
  const misplaced = OPTION_KEYS.find((key) => key in problem && !PROBLEM_KEYS.includes(key));
  if (misplaced) throw new InputError(`"${misplaced}" is an option; write schedule(problem, { ${misplaced} })`);
  refuseUnknownKeys(problem, PROBLEM_KEYS);
  refuseUnknownKeys(options, OPTION_KEYS);
  validateShape(problem);
  // The rates of users in sight are checked as they are first read, which saves a pass over the table.
  validateRates(problem.rates, (user) => Boolean(problem.panels[user]));
  const { solver = 'exact', timeLimitS = problem.timeLimitS ?? STAGE_TIME_LIMIT_S } = options;
  if (!TIE_BREAKS.includes(options.tieBreak ?? 'rate-blind'))
    throw new InputError(`"tieBreak" must be one of ${TIE_BREAKS.join(', ')}`);
  if (!SOLVERS.includes(solver)) throw new InputError(`"solver" must be one of ${SOLVERS.join(', ')}`);
  if (!(timeLimitS > 0)) throw new InputError('"timeLimitS" must be more than 0');
  if (problem.thresholds) validateRates(problem.rates);
  const deadlineMs = options.timeLimitS === undefined ? undefined : startMs + 1000 * timeLimitS;
  return scheduleValid(problem, { ...options, timeLimitS, deadlineMs });
}
