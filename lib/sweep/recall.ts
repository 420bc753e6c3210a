import type { Scenario } from '../scenario/schema';
import { gridOf, keyOf } from './grid';
import type { SweepResult } from './result';
import { sweepDifference } from './state';

/**
 * The sweep of `scenario`, cut from an earlier one that differs only by having more points; otherwise undefined.
 * A point's result does not depend on the rest of the grid. What was left unproven deserves another try.
 */
export function recall(earlier: SweepResult, scenario: Scenario): SweepResult | undefined {
  const { users, slots, lambda, thresholds } = earlier.scenario.sweep;
  const onEarlierGrid = { ...scenario, sweep: { ...scenario.sweep, users, slots, lambda, thresholds } };
  if (earlier.unproven > 0 || sweepDifference(earlier.scenario, onEarlierGrid)) return undefined;
  const indexOf = new Map(earlier.gains.map((point, i) => [keyOf(point), i]));
  const points = gridOf(scenario).map((point) => indexOf.get(keyOf(point)) ?? -1);
  if (points.includes(-1)) return undefined;
  const rows = [0, earlier.gains.length].flatMap((first) => points.map((point) => earlier.rows[first + point]));
  const gains = points.map((point) => earlier.gains[point]);
  return { ...structuredClone({ ...earlier, rows, gains }), scenario };
}
