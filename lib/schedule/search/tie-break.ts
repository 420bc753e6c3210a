import { Budget, objectiveSign, servedBy, sumRateOf } from '../problem';
import type { Rules, Solution } from '../problem';
import { heaviestOf, listAllotments } from './allotments';
import { PanelWeights } from './panel-weights';
import { Reach } from './reach';
import { ShuffledTable } from './shuffled-table';

/** Among the schedules with the objective of `start`, finds the largest ξ (sign +1) or the smallest (−1). */
export function searchRate(
  shuffled: ShuffledTable,
  rules: Rules,
  start: Solution,
  sign: number,
  budget: Budget,
): Solution {
  const reaches = shuffled.at(rules.threshold).map((coverage) => new Reach(coverage, rules, budget));
  const panels = reaches.map((reach) => new PanelWeights(shuffled.table, reach, sign, rules, budget));
  const served = servedBy(start.groups);
  const usersThatTie = (beams: number): [number, number] | undefined => {
    const moreBeams = beams - start.groups.length;
    const users = served + Math.round(rules.lambda * moreBeams);
    const ties = users <= rules.subchannels && objectiveSign(users - served, moreBeams, rules.lambda) === 0;
    return ties ? [users, users] : undefined;
  };
  const tied = listAllotments(reaches, rules, usersThatTie, budget);
  const groups = heaviestOf(tied, panels, 0, sign * sumRateOf(start.groups, shuffled.table), budget) ?? start.groups;
  return { ...start, groups, proven: budget.exhausted && start.proven === 'all' ? 'objective' : start.proven };
}
