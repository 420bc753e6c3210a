// The per-slot cap and time division. schedule.test.ts holds all four frames against brute force.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { changeScenario, checkSchedule, planSite, schedule } from '../../entries';
import { range } from '../../lib/arrays';
import { ShuffledTable } from '../../lib/schedule/search/shuffled-table';
import { search } from '../../lib/schedule/exact';
import { byHighs, expectOptimal, forAll, problems } from '../optima';
import { asr, droppedTable, example, fileWith, jsonLines, paper, read, root, scratch, TIE_BREAKS } from '../support';

const framesFile = join(root, 'test', 'vectors', 'frames.jsonl');
const frames = jsonLines(read(framesFile));

/** The search must reach the optima itself, since HiGHS would hide its failure. */
async function expectOptimalUnaided(problem, expected) {
  for (const tieBreak of TIE_BREAKS)
    expect(search(new ShuffledTable(problem, 1), problem, { tieBreak }).proven).toBe('all');
  await expectOptimal(problem, expected);
}

describe('120 frames with optima proven by SciPy', () => {
  test('by the search alone', async () => {
    expect(frames).toHaveLength(120);
    for (const { expected, ...problem } of frames) await expectOptimalUnaided(problem, expected);
  });

  test('when the search has no steps and HiGHS must finish', async () => {
    for (const { expected, ...problem } of frames) await expectOptimal(problem, expected, { searchSteps: 0 });
  });

  test('whenever the steps run out, the bound is true and no false proof is claimed', () => {
    let unproven = 0;
    for (const { expected, ...problem } of frames) {
      for (const searchSteps of [1e2, 1e3, 1e4, 1e5]) {
        const { groups, bound, proven } = search(new ShuffledTable(problem, 1), problem, {
          tieBreak: 'best-rate',
          searchSteps,
        });
        const rates = groups.flatMap(({ beam, users }) => users.map((user) => problem.rates[user][beam]));
        expect(bound).toBeGreaterThan(expected.objective - 1e-9);
        if (proven !== 'nothing')
          expect(rates.length - problem.lambda * groups.length).toBeCloseTo(expected.objective, 9);
        if (proven === 'all') expect(rates.reduce((a, b) => a + b, 0)).toBeCloseTo(expected.bestSumRate, 3);
        else unproven++;
      }
    }
    expect(unproven).toBeGreaterThan(50);
  });

  test('asr schedule reads each problem’s cap and division', () => {
    const { stdout, stderr } = asr('schedule', framesFile, '--tie-break', 'best-rate');
    expect(stderr).toBe('');
    const results = jsonLines(stdout);
    frames.forEach(({ expected }, i) => {
      expect(results[i].objective).toBeCloseTo(expected.objective, 9);
      expect(results[i].sumRate).toBeCloseTo(expected.bestSumRate, 3);
    });
  });
});

describe('asr schedule', () => {
  const problem = { rates: [[1], [1], [1]], panels: [1, 2, 2], threshold: 1, subchannels: 3, slots: 1, lambda: 0 };

  test('says when a flag overrules a problem’s key', () => {
    const file = fileWith(
      `${JSON.stringify({ ...problem, division: 'frequency' })}\n${JSON.stringify(problem)}`,
      'p.jsonl',
    );
    const { stdout, stderr } = asr('schedule', file, '--division', 'time');
    expect(jsonLines(stdout).map(({ served }) => served)).toEqual([2, 2]);
    expect(stderr).toContain('--division time overrules the "division" of 1 of the problems');
  });

  test('takes the frame in any letter case', () => {
    const file = fileWith(
      JSON.stringify({ ...problem, slots: 2, subchannels: 1, CAP: 'Slot ', Division: 'TIME' }),
      'p.jsonl',
    );
    expect(jsonLines(asr('schedule', file).stdout)[0].served).toBe(2);
  });

  test.each(['cap', 'division'])('refuses an unknown %s, with its line', (key) => {
    const { status, stderr } = asr(
      'schedule',
      fileWith(`\n${JSON.stringify({ ...problem, [key]: 'space' })}`, 'p.jsonl'),
    );
    expect(status).not.toBe(0);
    expect(stderr).toMatch(new RegExp(`p.jsonl.*line 2.*"${key}" must be`));
  });
});

describe('against HiGHS', () => {
  test.each([
    ['slot', 'frequency'],
    ['slot', 'time'],
    ['frame', 'time'],
  ])('random tables, with N capping the %s, divided in %s', (cap, division) =>
    forAll(
      problems({ min: 10, max: 30 }, { min: 3, max: 10 }, { min: 1, max: 5 }, { min: 2, max: 8 }),
      25,
      async (drawn) => {
        const problem = { ...drawn, cap, division };
        await expectOptimalUnaided(problem, await byHighs(problem, 'highs-compact'));
      },
    ),
  );

  test.each([6, 13, 15])('the objective at K = 40 and threshold %d', async (threshold) => {
    for (const [drop, lambda] of [-1, 0, 1, 2].entries()) {
      const problem = {
        ...droppedTable(paper, 40, drop),
        threshold,
        lambda,
        slots: 3 + drop,
        subchannels: 8,
        cap: 'slot',
      };
      const ours = await schedule(problem);
      const highs = await schedule(problem, { solver: 'highs', timeLimitS: 600 });
      expect(checkSchedule(problem, ours)).toEqual([]);
      expect([ours.provenOptimal, highs.provenOptimal, ours.objective]).toEqual([true, true, highs.objective]);
    }
  });

  test.each([
    [13, -1],
    [14, 1],
  ])('the tie-breaks at K = 40, threshold %d and λ = %d', async (threshold, lambda) => {
    const problem = { ...droppedTable(paper, 40, 0), threshold, lambda, slots: 6, subchannels: 8, cap: 'slot' };
    await expectOptimalUnaided(problem, await byHighs(problem, 'highs'));
  });
});

test('a group that is profitable only by rounding does not stall the search', async () => {
  const problem = { ...droppedTable(paper, 40, 69), threshold: 11, lambda: 2, slots: 6, subchannels: 8, cap: 'slot' };
  const { proven, bound } = search(new ShuffledTable(problem, '1/69'), problem, { searchSteps: 1e8 });
  const highs = await schedule(problem, { solver: 'highs', timeLimitS: 600 });
  expect([proven, bound]).toEqual(['all', highs.objective]);
});

test('with one slot the caps agree, and taking turns never helps', async () => {
  for (const drop of range(60)) {
    const problem = {
      ...droppedTable(paper, 24, drop),
      threshold: 8 + (drop % 9),
      lambda: (drop % 3) - 1,
      subchannels: 8,
    };
    const solve = (rules) => schedule({ ...problem, ...rules }, { tieBreak: drop % 2 ? 'best-rate' : 'worst-rate' });
    const frame = await solve({ slots: 1 });
    const slot = await solve({ slots: 1, cap: 'slot' });
    expect(slot.objective).toBe(frame.objective);
    expect(slot.sumRate).toBeCloseTo(frame.sumRate, 6);
    const shared = await solve({ slots: 4, cap: 'slot' });
    const turns = await solve({ slots: 4, cap: 'slot', division: 'time' });
    expect(turns.objective).toBeLessThanOrEqual(shared.objective);
  }
});

describe('a plan under the frame-wide cap', () => {
  const users = range(12).map((i) => ({ id: `u${i}`, azimuthDeg: 20 + 5 * i, rangeM: i < 11 ? 20 : 1e5 }));
  const planWith = (changes) =>
    planSite(changeScenario(paper, { plan: { threshold: 8, slots: 6 }, ...changes }), users);

  test('says how many the per-slot cap would serve', async () => {
    const plan = await planWith({});
    const perSlot = await planWith({ frame: { cap: 'slot' } });
    expect([plan.asr.served, perSlot.asr.served]).toEqual([8, 11]);
    expect(plan.asr.withSlotCap).toEqual({ served: 11, provenOptimal: true });
    expect(plan.notes[0]).toMatch(
      /ASR leaves 3 qualifying users unserved only because of the frame-wide cap.* 11, not 8/,
    );
    expect(perSlot.notes).toEqual([]);
  });

  test.each([
    { frame: { subchannels: 11 } },
    { plan: { threshold: 8, slots: 1 } },
    { plan: { threshold: 8, lambda: 20 } },
  ])('says nothing where the cap is not the cause: %j', async (changes) =>
    expect((await planWith(changes)).notes).toEqual([]),
  );

  test('has the note in its text and its JSON', () => {
    const out = scratch();
    const { stdout } = asr('plan', example('market-square.csv'), '--out', out);
    const { notes, comparison } = JSON.parse(read(out, 'plan.json'));
    expect(comparison.asr.withSlotCap.served).toBeGreaterThan(comparison.asr.served);
    expect(stdout).toContain(`Note: ${notes[0]}.`);
  });
});
