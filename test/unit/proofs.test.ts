// When a schedule counts as proven, what limits its time, and whose rate targets it meets.
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { checkSchedule, schedule } from '../../entries';
import { range } from '../../lib/arrays';
import { randomStream } from '../../lib/random';
import { search } from '../../lib/schedule/exact';
import { ShuffledTable } from '../../lib/schedule/search/shuffled-table';
import { asr, fileWith, jsonLines, read, root } from '../support';

const fault = (name) => join(root, 'test', 'faults', name);
afterEach(() => vi.restoreAllMocks());

describe('an objective that meets its bound', () => {
  test('is proven on four crowded panels, in few steps and with no general solver', async () => {
    const [problem] = jsonLines(read(fault('four-panels-100.jsonl')));
    const result = await schedule(problem, { searchSteps: 1e8 });
    expect(result).toMatchObject({ objective: expect.closeTo(112.55000628, 8), provenOptimal: true });
    expect(checkSchedule(problem, result)).toEqual([]);
    const weights = problem.weights.map((weight) => weight / Math.max(...problem.weights));
    const table = new ShuffledTable({ ...problem, weights }, 1);
    const { rates: _rates, panels: _panels, weights: _weights, ...rules } = problem;
    expect(search(table, rules, { searchSteps: 1e8 }).proven).toBe('all');
    expect(search(table, rules, { searchSteps: 1e8, tieBreak: 'best-rate' }).proven).toBe('objective');
  });

  test.each(range(25))('is HiGHS’s optimum, on crowded panels %d', async (seed) => {
    const random = randomStream('crowded', seed);
    const rates = range(20).map(() => range(5).map(random));
    const problem = {
      rates,
      panels: rates.map(() => 1 + Math.floor(4 * random())),
      weights: seed % 3 ? rates.map(() => 0.1 + random()) : undefined,
      ...{ threshold: 0.55, subchannels: 4, slots: 3, lambda: [0, 0, -0.3, 0.2][seed % 4], cap: 'slot' },
    };
    const ours = await schedule(problem, { timeLimitS: 600 });
    const highs = await schedule(problem, { solver: 'highs', timeLimitS: 600 });
    expect(checkSchedule(problem, ours)).toEqual([]);
    expect(ours).toMatchObject({ objective: expect.closeTo(highs.objective, 7), provenOptimal: true });
  });

  test('is proven with a tiny weight too', () => {
    const { stdout, stderr } = asr('schedule', fault('tiny-weight.jsonl'));
    expect([JSON.parse(stdout), stderr]).toMatchObject([{ served: 2, provenOptimal: true }, '']);
  });

  test('is not claimed where rounding hides the gap', async () => {
    const problem = {
      rates: [[6], [6], [6]],
      panels: [1, 1, 1],
      weights: [1e20, 1, 2],
      threshold: 5,
      subchannels: 2,
      slots: 1,
      lambda: 0,
    };
    const results = await Promise.all(range(12).map((seed) => schedule(problem, { seed })));
    expect(results.map(({ provenOptimal }) => provenOptimal)).toEqual(results.map(({ beams }) => beams[2] !== null));
    expect(results.some(({ provenOptimal }) => !provenOptimal)).toBe(true);
  });
});

test('a tiny weight that prevents a proof is named, and more time is not advised', () => {
  const [problem] = jsonLines(read(fault('tiny-weight.jsonl')));
  const { stderr } = asr('schedule', fileWith(JSON.stringify({ ...problem, lambda: 0.5 })));
  expect(stderr).toMatch(/problem 1 is not proven optimal: weights\[1\] = 1e-7/);
  expect(stderr).not.toContain('time-limit');
});

test('the time limit ends the search as well as the general solver', async () => {
  const random = randomStream('hard');
  const rates = range(200).map(() => range(300).map(() => +(random() < 0.05)));
  const problem = { rates, panels: rates.map(() => 1), threshold: 1, subchannels: 200, slots: 12, lambda: -1 };
  // On this clock, a tenth of a second passes whenever it is read.
  let readings = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => 100 * readings++);
  const result = await schedule(problem, { timeLimitS: 1, tieBreak: 'best-rate' });
  expect(readings).toBeGreaterThan(10);
  expect(readings).toBeLessThan(20);
  expect([checkSchedule(problem, result), result.provenOptimal]).toEqual([[], false]);
  expect(result.served).toBeGreaterThan(100);
});
