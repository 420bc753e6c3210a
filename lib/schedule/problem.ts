import { spanOf, sum } from '../arrays';
import { InputError } from '../errors';
import { LIMITS, refuseBeyond } from '../limits';

export const TIE_BREAKS = ['rate-blind', 'best-rate', 'worst-rate'] as const;
export type TieBreak = (typeof TIE_BREAKS)[number];

export const CAPS = ['frame', 'slot'] as const;
export type Cap = (typeof CAPS)[number];

export const DIVISIONS = ['frequency', 'time'] as const;
export type Division = (typeof DIVISIONS)[number];

export interface RateTable {
  /** rates[user][beam] in bit/s/Hz, on the user's own panel. */
  rates: readonly ArrayLike<number>[];
  /** Each user's panel, from 1 to 4; null or 0 where no panel sees the user. */
  panels: readonly (number | null)[];
  /** What serving each user adds to the objective; 1 by default. */
  weights?: ArrayLike<number>;
}

export interface Rules {
  /** A (user, beam) pair qualifies when its rate is at least this, in bit/s/Hz. */
  threshold: number;
  /** N. */
  subchannels: number;
  /** Q. */
  slots: number;
  /** λ, the price of a beam, in users. */
  lambda: number;
  /** Whether N caps the whole frame (the paper's ILP, and the default) or each slot. */
  cap?: Cap;
  /** Whether the panels share a slot's subchannels (the paper's ILP, and the default) or take turns, one to a slot. */
  division?: Division;
}

export interface Problem extends RateTable, Rules {
  /** Each user's own rate target, in place of `threshold`. */
  thresholds?: ArrayLike<number>;
  /** For each call to a general solver, as in a scenario's `frame`. A `timeLimitS` among the options overrules it. */
  timeLimitS?: number;
}

/** A problem as a caller may give it: with a rate target for each user, it needs no common one. */
export type GivenProblem =
  Problem | (Omit<Problem, 'threshold'> & { threshold?: number; thresholds: ArrayLike<number> });

// The type makes the compiler refuse a new key of a problem until it is listed here.
const KEYS: Record<keyof Problem, true> = {
  rates: true,
  panels: true,
  weights: true,
  threshold: true,
  thresholds: true,
  subchannels: true,
  slots: true,
  lambda: true,
  cap: true,
  division: true,
  timeLimitS: true,
};
export const PROBLEM_KEYS = Object.keys(KEYS);

export function rulesOf(problem: Problem): Required<Rules> {
  const { threshold, subchannels, slots, lambda, cap = 'frame', division = 'frequency' } = problem;
  return { threshold, subchannels, slots, lambda, cap, division };
}

/** The users whom one panel serves with one beam in one slot. */
export interface Group {
  beam: number;
  users: number[];
  /** Only from a solver that had to name the slots. */
  slot?: number;
}

/** What a solver found, before slots and subchannels are handed out. */
export interface Solution {
  groups: Group[];
  /** No schedule has a larger objective. */
  bound: number;
  /** How much is proven optimal: nothing, the objective alone, or the tie-break too. */
  proven: 'nothing' | 'objective' | 'all';
}

export interface Schedule {
  /** served − λ · beamsUsed; with weights, the served users' weights in place of their number. */
  objective: number;
  served: number;
  beamsUsed: number;
  /** ξ, in bit/s/Hz. */
  sumRate: number;
  /** True only when both the objective and the tie-break are proven. */
  provenOptimal: boolean;
  /** No schedule has a larger objective. */
  bound: number;
  /** Per user, counted from 0; null where the user is not served. */
  beams: (number | null)[];
  slots: (number | null)[];
  subchannels: (number | null)[];
}

/**
 * The sign of the change in objective from serving `moreServed` more users with `moreBeams` more beams.
 * Working on differences keeps λ = 1e-30 and λ = 1e30 exact, and lets 3 · (1/3) tie with 1.
 */
export function objectiveSign(moreServed: number, moreBeams: number, lambda: number): number {
  const change = moreServed - lambda * moreBeams;
  return Math.abs(change) <= 1e-12 * Math.abs(moreServed) ? 0 : Math.sign(change);
}

export function servedBy(groups: readonly Group[]): number {
  let served = 0;
  for (const group of groups) served += group.users.length;
  return served;
}

export function objectiveOf(groups: readonly Group[], lambda: number, weights?: ArrayLike<number>): number {
  const worth = weights ? sum(groups.flatMap(({ users }) => users.map((user) => weights[user]))) : servedBy(groups);
  return worth - lambda * groups.length;
}

/** Whether no schedule can be better than these groups. Rounding would hide a very small λ, or all else beside a large one. */
export function meetsBound(
  groups: readonly Group[],
  bound: number,
  lambda: number,
  weights?: ArrayLike<number>,
): boolean {
  const unit = weights ? spanOf(Array.from(weights))[1] : 1;
  const isResolved = lambda === 0 || Math.abs(Math.log10(Math.abs(lambda) / unit)) <= 6;
  return isResolved && objectiveOf(groups, lambda, weights) >= bound - 1e-13 * Math.abs(bound);
}

/** The numbers of the panels to schedule, rising. There are always two or more, though one may have no user. */
export function panelsIn({ panels }: Pick<RateTable, 'panels'>): number[] {
  if (!panels.some((panel) => panel! > 2)) return [1, 2];
  const inUse = [1, 2, 3, 4].filter((panel) => panels.includes(panel));
  return inUse.length > 1 ? inUse : [1, ...inUse];
}

export function sumRateOf(groups: readonly Group[], { rates }: RateTable): number {
  let total = 0;
  for (const { beam, users } of groups) for (const user of users) total += rates[user][beam];
  return total;
}

/** The most users that a frame has room for, with at most `beams` beams in use. */
export function placesOf({ subchannels, slots, cap }: Omit<Rules, 'threshold' | 'lambda'>, beams = Infinity): number {
  return subchannels * Math.min(slots, cap === 'slot' ? beams : 1);
}

/** The most beams that so many panels can use together. */
export function mostBeamsOf(rules: Rules, panels: number): number {
  return Math.min(placesOf(rules), rules.slots * (rules.division === 'time' ? 1 : panels));
}

/** Users and beams whose objective no schedule exceeds, from counting each panel's reachable users alone. */
export function countingBound(
  panels: readonly { users: readonly number[] }[],
  rules: Rules,
): { served: number; beams: number } {
  const { slots, lambda } = rules;
  const served = Math.min(sum(panels.map(({ users }) => users.length)), placesOf(rules));
  const usable = sum(panels.map(({ users }) => Math.min(users.length, slots)));
  const beams = Math.min(served, mostBeamsOf(rules, panels.length), lambda < 0 ? usable : 1);
  return objectiveSign(served, beams, lambda) > 0 ? { served, beams } : { served: 0, beams: 0 };
}

/** +1 where a larger ξ is preferred, −1 where a smaller one is, 0 where ξ is ignored. */
export function rateSign(tieBreak: TieBreak): number {
  return tieBreak === 'rate-blind' ? 0 : tieBreak === 'best-rate' ? 1 : -1;
}

function validateCount(key: 'slots' | 'subchannels', count: number): void {
  if (!Number.isInteger(count) || count < 0) throw new InputError(`"${key}" must be a whole number, 0 or more`);
  refuseBeyond(LIMITS[key], count, key);
}

const PANELS = [1, 2, 3, 4, 0, null];

function validatePerUser(key: 'weights' | 'thresholds', values: ArrayLike<number> | undefined, users: number): void {
  if (values === undefined || values === null) return;
  if (typeof values !== 'object' || values.length !== users)
    throw new InputError(`"${key}" must list one number for each of the ${users} rows of "rates"`);
  const isValid = (value: number): boolean =>
    Number.isFinite(value) && (key === 'thresholds' || (value >= 0 && value <= 1e300));
  const user = Array.from(values).findIndex((value) => !isValid(value));
  if (user >= 0) throw new InputError(`${key}[${user}] must be a number${key === 'weights' ? ' from 0 to 1e300' : ''}`);
}

/** Refuses the first rate, of any user who is not `skipped`, that is not a finite number of 0 or more. */
export function validateRates(rates: RateTable['rates'], skipped?: (user: number) => boolean): void {
  for (let user = 0; user < rates.length; user++) {
    if (skipped?.(user)) continue;
    const row = rates[user];
    for (let beam = 0; beam < row.length; beam++) {
      const rate = row[beam];
      if (typeof rate !== 'number' || !(rate >= 0 && rate < Infinity))
        throw new InputError(`rates[${user}][${beam}] must be a number, 0 or more`);
    }
  }
}

/** All but the rates' values. Hand-written, because a schema library would take longer than the search does. */
export function validateShape(problem: GivenProblem): void {
  const { rates, panels } = problem;
  for (const key of ['threshold', 'lambda'] as const) {
    if (key === 'threshold' && problem.thresholds && problem.threshold === undefined) continue;
    if (!Number.isFinite(problem[key])) throw new InputError(`"${key}" must be a number`);
  }
  validateCount('slots', problem.slots);
  validateCount('subchannels', problem.subchannels);
  if (!CAPS.includes(problem.cap ?? 'frame')) throw new InputError('"cap" must be "frame" or "slot"');
  if (!DIVISIONS.includes(problem.division ?? 'frequency'))
    throw new InputError('"division" must be "frequency" or "time"');
  if (!Array.isArray(rates)) throw new InputError('"rates" must be a list with one row of rates a user');
  if (!Array.isArray(panels) || panels.length !== rates.length) {
    throw new InputError(`"panels" must list one panel for each of the ${rates.length} rows of "rates"`);
  }
  validatePerUser('weights', problem.weights, rates.length);
  validatePerUser('thresholds', problem.thresholds, rates.length);
  const beamCount: number = rates[0]?.length ?? 0;
  refuseBeyond(LIMITS.users, rates.length, 'users');
  refuseBeyond(LIMITS.tableCells, rates.length * beamCount, 'rates');
  for (let user = 0; user < rates.length; user++) {
    const row: ArrayLike<number> = rates[user];
    if (!PANELS.includes(panels[user])) throw new InputError(`panels[${user}] must be 1, 2, 3, 4 or null`);
    if (row?.length !== beamCount)
      throw new InputError(`rates[${user}] must list ${beamCount} rates, as rates[0] does`);
  }
}

export function validateProblem(problem: GivenProblem): void {
  validateShape(problem);
  validateRates(problem.rates);
}

/** About a millisecond's worth. */
const STEPS_BETWEEN_CLOCKS = 2e5;

/**
 * Counts a search's elementary steps. Unlike a clock, it runs out at the same point on every machine, unless it is
 * also given a deadline on `performance.now()`.
 */
export class Budget {
  /** The clock is next read when fewer steps than this are left. */
  private clockAt: number;

  constructor(
    private stepsLeft: number,
    private readonly deadlineMs = Infinity,
  ) {
    if (deadlineMs < Infinity) this.stepsLeft = Math.min(stepsLeft, Number.MAX_SAFE_INTEGER);
    this.clockAt = deadlineMs < Infinity ? this.stepsLeft - STEPS_BETWEEN_CLOCKS : -Infinity;
  }

  spend(steps: number): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft >= this.clockAt) return;
    this.clockAt = this.stepsLeft - STEPS_BETWEEN_CLOCKS;
    if (performance.now() > this.deadlineMs) this.giveUp();
  }

  /** For a search that cannot go on, whatever steps are left. */
  giveUp(): void {
    this.stepsLeft = 0;
  }

  get exhausted(): boolean {
    return this.stepsLeft <= 0;
  }
}
