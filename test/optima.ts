import fc from 'fast-check';
import { expect } from 'vitest';
import { checkSchedule, schedule } from '../entries';
import { range } from '../lib/arrays';
import { randomStream } from '../lib/random';
import { TIE_BREAKS } from './support';

export async function expectOptimal(problem, expected, options = {}) {
  for (const tieBreak of TIE_BREAKS) {
    const result = await schedule(problem, { timeLimitS: 600, ...options, tieBreak });
    expect(checkSchedule(problem, result)).toEqual([]);
    expect(result.provenOptimal).toBe(true);
    expect(result.objective).toBeCloseTo(expected.objective, 9);
    expect(result.bound).toBeCloseTo(expected.objective, 9);
    expect(result.sumRate).toBeLessThan(
      (tieBreak === 'worst-rate' ? expected.worstSumRate : expected.bestSumRate) + 1e-4,
    );
    expect(result.sumRate).toBeGreaterThan(
      (tieBreak === 'best-rate' ? expected.bestSumRate : expected.worstSumRate) - 1e-4,
    );
  }
}

export async function byHighs(problem, solver) {
  const best = await schedule(problem, { solver, tieBreak: 'best-rate', timeLimitS: 600 });
  const worst = await schedule(problem, { solver, tieBreak: 'worst-rate', timeLimitS: 600 });
  expect(best.provenOptimal && worst.provenOptimal).toBe(true);
  return { objective: best.objective, bestSumRate: best.sumRate, worstSumRate: worst.sumRate };
}

export const problems = (users, beams, slots, subchannels) =>
  fc
    .record({ users: fc.integer(users), beams: fc.integer(beams), seed: fc.nat(), coarse: fc.boolean() })
    .chain(({ users, beams, seed, coarse }) => {
      const random = randomStream(seed);
      const rate = () => (coarse ? Math.floor(10 * random()) : 10 * random());
      return fc.record({
        rates: fc.constant(range(users).map(() => range(beams).map(rate))),
        panels: fc.constant(range(users).map(() => [1, 1, 1, 2, 2, null][Math.floor(6 * random())])),
        threshold: fc.constantFrom(0, 3, 5, 7, 8),
        subchannels: fc.integer(subchannels),
        slots: fc.integer(slots),
        lambda: fc.constantFrom(-3, -1, -0.25, 0, 0.25, 0.5, 1, 1.5, 2, 3),
      });
    });
export const tiny = problems({ min: 0, max: 6 }, { min: 1, max: 4 }, { min: 0, max: 3 }, { min: 0, max: 6 });
export const forAll = (arbitrary, numRuns, check) =>
  fc.assert(fc.asyncProperty(arbitrary, check), { seed: 1, numRuns });
