import { LIMITS, refuseBeyond } from '../limits';
import { believedPaths, dropUsers, pathsTo } from '../scenario/drops';
import { buildRepeater, rateOn, rateTable } from '../scenario/repeater';
import type { Repeater } from '../scenario/repeater';
import { REPEATERS } from '../scenario/schema';
import type { Scenario } from '../scenario/schema';
import { sweepTieBreak } from '../scenario/settled';
import type { RateTable, Rules, Solution } from '../schedule/problem';
import type { Coverage } from '../schedule/search/coverage';
import { ShuffledTable } from '../schedule/search/shuffled-table';
import { search } from '../schedule/exact';
import { solve } from '../schedule/solve';
import { FIELD, gridOf, offsetOf } from './grid';
import { frozenTable, ownPaths, ownRepeater, ownSolution } from './idea';
import type { OwnFunctions } from './idea';

/** Writes one schedule's served users, ξ, misaligned users, beams and proof into `values`. */
function record(
  values: Float64Array,
  at: number,
  { groups, proven }: Solution,
  threshold: number,
  rateOf: (user: number, beam: number) => number,
): void {
  let served = 0;
  let sumRate = 0;
  let misaligned = 0;
  for (const { beam, users } of groups) {
    for (const user of users) {
      const rate = rateOf(user, beam);
      if (rate < threshold) misaligned += 1;
      else {
        served += 1;
        sumRate += rate;
      }
    }
  }
  values[at + FIELD.served] = served;
  values[at + FIELD.servedSquared] = served * served;
  values[at + FIELD.sumRate] = sumRate;
  values[at + FIELD.sumRateSquared] = sumRate * sumRate;
  values[at + FIELD.misaligned] = misaligned;
  values[at + FIELD.misalignedSquared] = misaligned * misaligned;
  values[at + FIELD.beams] = groups.length;
  values[at + FIELD.unproven] = proven === 'all' ? 0 : 1;
}

/** A curve's solution at the threshold before. */
interface Solved {
  solution: Solution;
  coverages: Coverage[];
}

const isAlike = (a: Coverage[], b: Coverage[]): boolean =>
  a[0] === b[0] && a[1] === b[1] && a[2] === b[2] && a[3] === b[3];

/**
 * A higher threshold only removes pairs, so an optimum that loses none of its own stays one. It may stand in for a new
 * search where all optima give the same figures: not if they tie in beams (λ = 0), or differ in ξ or in misaligned users.
 */
function stillQualifies({ groups, proven }: Solution, { rates }: RateTable, { threshold }: Rules): boolean {
  return proven === 'all' && groups.every(({ beam, users }) => users.every((user) => rates[user][beam] >= threshold));
}

/** Both repeaters of a sweep, unless their rate tables would be too large. */
export function sweptRepeaters(scenario: Scenario): Repeater[] {
  const repeaters = REPEATERS.map((name) => buildRepeater(scenario, name));
  const mostBeams = Math.max(...repeaters.map(({ beams }) => beams.length));
  refuseBeyond(LIMITS.tableCells, Math.max(...scenario.sweep.users) * mostBeams, '(user, beam) pairs');
  return repeaters;
}

export type DropSimulator = (drop: number, sums: Float64Array) => Promise<void>;

/** A function that adds one drop to `sums`, for every point of the sweep and both repeaters. One call at a time. */
export function dropSimulator(
  scenario: Scenario,
  repeaters: readonly Repeater[],
  { scheduler, channel, codebooks = {} }: OwnFunctions = {},
): DropSimulator {
  const { subchannels, cap, division, timeLimitS } = scenario.frame;
  const options = { tieBreak: sweepTieBreak(scenario), timeLimitS };
  const grid = gridOf(scenario);
  const thresholds = scenario.sweep.thresholds.toSorted((a, b) => a - b);
  // By threshold, so that each coverage is built once and serves every Q and λ.
  const tasks = grid
    .map(({ users, threshold, slots, lambda }, point) => {
      const rules: Required<Rules> = { threshold, subchannels, slots, lambda, cap, division };
      return { users, point, curve: Math.floor(point / thresholds.length), rules };
    })
    .sort((a, b) => a.rules.threshold - b.rules.threshold);
  const values = new Float64Array(offsetOf(grid.length, 0));

  return async (drop, sums) => {
    const positions = dropUsers(scenario, Math.max(...scenario.sweep.users), drop);
    const modelled = pathsTo(scenario, positions, drop);
    const paths = channel ? ownPaths(channel, scenario.seed, drop, positions, modelled) : modelled;
    const believed = believedPaths(scenario, paths, drop);
    for (const [index, name] of REPEATERS.entries()) {
      const codebook = codebooks[name];
      const fixedTable = codebook ? undefined : rateTable(repeaters[index], believed);
      for (const users of scenario.sweep.users) {
        const known = believed.slice(0, users);
        const repeater = codebook
          ? await ownRepeater(codebook, known, { scenario, repeater: name, drop })
          : repeaters[index];
        const { rates, panels } = fixedTable ?? rateTable(repeater, known);
        const rateOf = (user: number, beam: number): number =>
          believed === paths ? rates[user][beam] : rateOn(repeater, panels[user]!, beam, paths[user]);
        const table = { rates: rates.slice(0, users), panels: panels.slice(0, users) };
        const shuffled = new ShuffledTable(table, `${scenario.seed}/${drop}`, thresholds);
        const lower: Solved[] = [];
        const frozen = scheduler && frozenTable(table);
        for (const task of tasks) {
          if (task.users !== users) continue;
          let solution: Solution;
          if (scheduler) {
            const place = { seed: scenario.seed, drop, repeater: name };
            solution = await ownSolution(scheduler, { ...frozen!, ...task.rules }, place);
          } else {
            const coverages = shuffled.at(task.rules.threshold);
            const byRates = options.tieBreak !== 'rate-blind' && task.rules.lambda !== 0 && believed === paths;
            const last = lower[task.curve];
            const stands =
              last &&
              (isAlike(last.coverages, coverages) || (byRates && stillQualifies(last.solution, table, task.rules)));
            solution = stands ? last.solution : search(shuffled, task.rules, options);
            if (!stands && solution.proven !== 'all') solution = await solve(shuffled, task.rules, options, solution);
            lower[task.curve] = { solution, coverages };
          }
          record(values, offsetOf(task.point, index), solution, task.rules.threshold, rateOf);
        }
      }
    }
    for (let point = 0; point < grid.length; point++) {
      const asr = offsetOf(point, 0);
      const sr = offsetOf(point, 1);
      values[asr + FIELD.servedProduct] = values[asr + FIELD.served] * values[sr + FIELD.served];
      values[asr + FIELD.sumRateProduct] = values[asr + FIELD.sumRate] * values[sr + FIELD.sumRate];
    }
    for (let i = 0; i < sums.length; i++) sums[i] += values[i];
  };
}
