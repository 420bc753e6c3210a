// Problems rewritten as ones that the searches know: with one threshold, and with two panels or one.
import { sum } from '../arrays';
import { panelsIn } from './problem';
import type { Problem, Solution } from './problem';
import { intoSlots } from './resources';

/** The threshold of a rewritten problem, in which a pair that does not qualify has a rate of 0. */
const LEAST_RATE = 1e-300;

const qualifyingRates = (row: ArrayLike<number>, threshold: number): number[] =>
  Array.from(row, (rate) => (rate >= threshold ? Math.max(rate, LEAST_RATE) : 0));

export function withOneThreshold(problem: Omit<Problem, 'threshold'>, thresholds: ArrayLike<number>): Problem {
  const rates = problem.rates.map((row, user) => qualifyingRates(row, thresholds[user]));
  return { ...problem, rates, threshold: LEAST_RATE, thresholds: undefined };
}

/**
 * What `search` finds when three or four panels are taken as two, each with the beams of a pair. The panels of a pair
 * are then never active in the same slot. Under time division none are, so the bound and the proof hold; under
 * frequency division only the schedule does.
 */
export function withMergedPanels(problem: Problem, search: (merged: Problem) => Solution): Solution {
  const order = panelsIn(problem);
  const beamCount = problem.rates[0].length;
  const places = problem.panels.map((panel) => order.indexOf(panel!));
  const rates = problem.rates.map((row, user) => {
    const merged = new Float64Array(2 * beamCount);
    merged.set(qualifyingRates(row, problem.threshold), places[user] > 1 ? beamCount : 0);
    return merged;
  });
  const merged = { ...problem, rates, panels: places.map((i) => (i < 0 ? null : 1 + (i % 2))), threshold: LEAST_RATE };
  const solution = search(merged);
  const groups = intoSlots(merged, solution.groups).flatMap((inSlot, slot) =>
    inSlot.map(({ beam, users }) => ({ beam: beam % beamCount, users, slot })),
  );
  return { ...solution, groups };
}

/** What `search` finds for each panel as if it had the frame to itself. The groups may not fit one frame together. */
export function withPanelsApart(problem: Problem, search: (alone: Problem) => Solution): Solution {
  const parts = panelsIn(problem).map((own) =>
    search({ ...problem, panels: problem.panels.map((panel) => (panel === own ? 1 : null)) }),
  );
  const weakest = (['nothing', 'objective'] as const).find((level) => parts.some(({ proven }) => proven === level));
  const bound = sum(parts.map((part) => part.bound));
  return { groups: parts.flatMap(({ groups }) => groups), bound, proven: weakest ?? 'all' };
}
