// Weights, rate targets for each user, and up to four panels.
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkSchedule, schedule } from '../../entries';
import { range } from '../../lib/arrays';
import { randomStream } from '../../lib/random';
import { ShuffledTable } from '../../lib/schedule/search/shuffled-table';
import { search } from '../../lib/schedule/exact';
import { bruteForce } from '../brute-force';
import { byHighs, expectOptimal, forAll, problems, tiny } from '../optima';
import { asr, droppedTable, jsonLines, paper, read, root, TIE_BREAKS } from '../support';

const vectorFile = join(root, 'test', 'vectors', 'weighted.jsonl');
const vectors = jsonLines(read(vectorFile));
const FRAMES = [
  ['frame', 'frequency'],
  ['frame', 'time'],
  ['slot', 'frequency'],
  ['slot', 'time'],
];

/** The same problems with 1 to 4 panels, and some with weights or targets. Coarse weights tie, and fine ones do not. */
const widened = (narrow) =>
  fc
    .tuple(narrow, fc.nat(), fc.integer({ min: 1, max: 4 }), fc.constantFrom(0, 2, 4, 1024), fc.boolean())
    .map(([problem, seed, panels, steps, ownTargets]) => {
      const random = randomStream(seed);
      const each = (count) => problem.rates.map(() => Math.floor(count * random()));
      return {
        ...problem,
        panels: each(panels).map((panel, user) => problem.panels[user] && 1 + ((panel + seed) % 4)),
        ...(steps > 0 && { weights: each(steps + 1).map((step) => (4 * step) / steps) }),
        ...(ownTargets && { thresholds: each(10) }),
      };
    });

describe('96 problems with optima proven by SciPy', () => {
  test.each([{}, { searchSteps: 0 }, { solver: 'highs' }, { solver: 'js-lp' }])('with %j', async (options) => {
    expect(vectors).toHaveLength(96);
    for (const { expected, ...problem } of vectors) {
      if (options.solver === 'js-lp' && problem.cap === 'slot') continue;
      for (const tieBreak of options.solver ? ['rate-blind'] : TIE_BREAKS) {
        const result = await schedule(problem, { ...options, tieBreak, timeLimitS: 600 });
        expect([checkSchedule(problem, result), result.provenOptimal]).toEqual([[], true]);
        expect(result.objective).toBeCloseTo(expected.objective, 6);
        expect(result.bound).toBeCloseTo(expected.objective, 6);
      }
    }
  });

  test('by asr schedule', () => {
    const { stdout, stderr } = asr('schedule', vectorFile);
    expect(stderr).toBe('');
    const results = jsonLines(stdout);
    vectors.forEach(({ expected }, i) => expect(results[i].objective).toBeCloseTo(expected.objective, 6));
  });

  test('whenever the steps run out, the bound is true and no false proof is claimed', () => {
    const outcomes = new Set();
    for (const { expected, ...problem } of vectors.filter(({ thresholds, weights }) => weights && !thresholds)) {
      const unit = Math.max(...problem.weights);
      const scaled = { ...problem, weights: problem.weights.map((w) => w / unit), lambda: problem.lambda / unit };
      for (const searchSteps of [1e2, 1e3, 1e4, 1e5, 1e9]) {
        const { bound, proven } = search(new ShuffledTable(scaled, 1), scaled, { searchSteps });
        expect(unit * bound).toBeGreaterThan(expected.objective - 1e-6);
        if (proven !== 'nothing') expect(unit * bound).toBeCloseTo(expected.objective, 6);
        if (searchSteps === 1e9 && new Set(problem.panels).size < 3) expect(proven).toBe('all');
        outcomes.add(proven);
      }
    }
    expect([...outcomes].sort()).toEqual(['all', 'nothing']);
  });
});

describe.each(FRAMES)('with N capping the %s, divided in %s', (cap, division) => {
  test('all three optima equal those of brute force', () =>
    forAll(widened(tiny), 150, async (drawn) => {
      const problem = { ...drawn, cap, division };
      await expectOptimal(problem, bruteForce(problem));
    }));

  test('and on larger tables those of HiGHS', () =>
    forAll(
      widened(problems({ min: 10, max: 24 }, { min: 3, max: 8 }, { min: 1, max: 4 }, { min: 2, max: 10 })),
      10,
      async (drawn) => {
        const problem = { ...drawn, cap, division };
        await expectOptimal(problem, await byHighs(problem, 'highs'));
      },
    ));

  test('equal weights and equal targets give the plain schedule', async () => {
    for (const drop of range(10)) {
      const plain = {
        ...droppedTable(paper, 20, drop),
        threshold: 5 + drop,
        subchannels: 8,
        slots: 3,
        lambda: 0.5,
        cap,
        division,
      };
      const wide = {
        ...plain,
        weights: range(20).fill(4),
        lambda: 2,
        threshold: undefined,
        thresholds: range(20).fill(5 + drop),
      };
      const expected = await schedule(plain);
      expect(await schedule(wide)).toEqual({
        ...expected,
        objective: 4 * expected.objective,
        bound: 4 * expected.bound,
      });
    }
  });
});

test('the search alone joins four panels, where greedy beams fall short', () =>
  forAll(
    problems({ min: 40, max: 60 }, { min: 8, max: 12 }, { min: 2, max: 6 }, { min: 20, max: 60 }),
    40,
    async (drawn) => {
      const panels = drawn.rates.map((_, user) => 1 + (user % (3 + (drawn.rates.length % 2))));
      const problem = { ...drawn, panels, threshold: 7, division: drawn.slots > 3 ? 'time' : 'frequency' };
      const { groups, proven } = search(new ShuffledTable(problem, 1), problem, {});
      const highs = await schedule(problem, { solver: 'highs-compact' });
      expect(checkSchedule(problem, highs)).toEqual([]);
      const objective = groups.flatMap(({ users }) => users).length - problem.lambda * groups.length;
      expect([proven, highs.provenOptimal, objective]).toEqual(['all', true, highs.objective]);
    },
  ));

test('among users of equal weight, rate-blind favours no index', async () => {
  const problem = {
    rates: range(6).map(() => [5]),
    panels: [1, 1, 1, 1, 1, 2],
    threshold: 1,
    subchannels: 2,
    slots: 1,
    lambda: 0,
  };
  const turns = range(6).fill(0);
  for (const seed of range(500)) {
    const { beams } = await schedule({ ...problem, weights: [1, 1, 1, 1, 1, 2] }, { seed });
    beams.forEach((beam, user) => (turns[user] += +(beam !== null)));
  }
  expect(turns.pop()).toBe(500);
  for (const count of turns) expect(Math.abs(count - 100)).toBeLessThan(35);
});

test('three panels’ groups must fit the slots, and not only their total', async () => {
  // Three pairs and two slots of three: one pair must be split, or lose a user.
  const rates = range(6).map(() => [1]);
  const problem = {
    rates,
    panels: [1, 1, 2, 2, 3, 3],
    threshold: 1,
    subchannels: 3,
    slots: 2,
    lambda: 1.5,
    cap: 'slot',
  };
  expect(await schedule(problem)).toMatchObject({ objective: 1, served: 4, provenOptimal: true });
});

describe('weights', () => {
  const problem = { rates: [[5], [6], [7]], panels: [1, 1, 2], threshold: 1, subchannels: 2, slots: 1, lambda: 0 };
  const served = async (changes, options) =>
    (await schedule({ ...problem, ...changes }, options)).beams.map((beam) => +(beam !== null));

  test.each([1e-200, 1e-12, 1, 1e12, 1e200])('may be in any unit, such as %d', async (unit) =>
    expect(await served({ weights: [3, 1, 2].map((weight) => weight * unit) })).toEqual([1, 0, 1]),
  );

  test('outrank the tie-break, however slight their lead', async () =>
    expect(await served({ weights: [1 + 1e-8, 1, 2] }, { tieBreak: 'best-rate' })).toEqual([1, 0, 1]));

  test('outrank it also where two others tie', async () => {
    const close = { rates: [[5], [6], [7]], panels: [1, 1, 1], subchannels: 1, weights: [1, 1, 1 - 1e-5] };
    expect(await served(close, { tieBreak: 'best-rate' })).toEqual([0, 1, 0]);
  });

  test('in classes, need no general solver for the tie-break', () => {
    const classes = { ...droppedTable(paper, 40, 1), weights: range(40).map((user) => (1 + (user % 2)) / 2) };
    const rules = { threshold: 12, subchannels: 8, slots: 2, lambda: -0.5 };
    expect(search(new ShuffledTable(classes, 1), rules, { tieBreak: 'best-rate' }).proven).toBe('all');
  });

  test('too far apart to resolve still fill the frame, and claim a proof only at their bound', async () => {
    const result = await schedule({ ...problem, weights: [1e12, 1, 2] });
    expect(result).toMatchObject({ served: 2, provenOptimal: result.objective === 1e12 + 2 });
    expect(result.bound).toBeGreaterThanOrEqual(1e12 + 2);
  });

  test('of a user who cannot be served do not set the scale', async () => {
    const result = await schedule({ ...problem, thresholds: [9, 0, 0], subchannels: 1, weights: [1e30, 2, 1] });
    expect(result).toMatchObject({ objective: 2, provenOptimal: true });
  });

  test.each([
    [{ weights: [1, 2] }, /"weights" must list one number for each of the 3/],
    [{ weights: 2 }, /"weights" must list/],
    [{ weights: [1, -1, 1] }, /weights\[1\] must be a number from 0/],
    [{ weights: [1, 1, Infinity] }, /weights\[2\]/],
    [{ thresholds: [1, '2', 3] }, /thresholds\[1\] must be a number/],
    [{ thresholds: [1, 1, 1], rates: [[1], [NaN], [1]] }, /rates\[1\]\[0\]/],
    [{ panels: [1, 5, 2] }, /panels\[1\] must be 1, 2, 3, 4 or null/],
  ])('and targets are checked: %j', (changes, message) =>
    expect(schedule({ ...problem, ...changes })).rejects.toThrow(message),
  );

  test('and targets are known to the checker', async () => {
    const result = await schedule({ ...problem, weights: [3, 1, 2] });
    expect(checkSchedule(problem, result)).toEqual(['objective is given as 5 but is 2']);
    expect(checkSchedule({ ...problem, weights: [3, 1, 2], thresholds: [6, 0, 0] }, result)).toEqual([
      'user 0 does not reach the threshold on beam 0',
    ]);
  });
});
