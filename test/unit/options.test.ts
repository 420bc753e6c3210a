// A misspelt option is never ignored in silence.
import { afterEach, expect, test, vi } from 'vitest';
import * as library from '../../entries';
import { curves, runReadings } from '../../entries/notebook';
import { asr, example, fileWith, jsonLines, paper, scratch } from '../support';

const { buildRepeater, checkSchedule, schedule } = library;
const problem = { rates: [[5], [6]], panels: [1, 2], threshold: 1, subchannels: 1, slots: 1, lambda: 0 };
const users = [{ id: 'a', azimuthDeg: 0, rangeM: 30 }];
const site = () => library.loadSite(example('street/site.json'));
const warnings = () => vi.spyOn(console, 'warn').mockImplementation(() => {}).mock.calls;
afterEach(() => vi.restoreAllMocks());

test.each([
  ['weight', 'weights'],
  ['wieghts', 'weights'],
  ['Weights', 'weights'],
  ['tresholds', 'thresholds'],
  ['devision', 'division'],
  ['cpa', 'cap'],
])('a problem with %s is refused', async (slip, meant) => {
  const message = `unknown key "${slip}"; the nearest is "${meant}"`;
  await expect(schedule({ ...problem, [slip]: [1, 2] })).rejects.toThrow(message);
  const result = await schedule(problem);
  expect(() => checkSchedule({ ...problem, [slip]: [1, 2] }, result)).toThrow(message);
});

test.each([
  ['tieBreak', () => schedule(problem, { tiebreak: 'best-rate' })],
  ['timeLimitS', () => schedule(problem, { timeLimit: 1 })],
  ['traced', () => library.rateTable(buildRepeater(paper, 'sr'), [], { trace: true })],
  ['jobs', () => library.sweep(paper, { job: 1 })],
  ['onProgress', () => library.compare(paper, {}, { onprogress() {} })],
  ['signal', () => library.planSite(paper, users, { singal: undefined })],
  ['signal', () => library.planCell(site(), { signals: undefined })],
  [
    'elementOrder',
    async () => library.savePlan(scratch(), await library.planSite(paper, users), { elementsOrder: 'sionna' }),
  ],
  ['headlineOnly', () => runReadings(paper, {}, { headlinesOnly: true })],
  ['yDomain', () => curves([], { x: 'x', xTitle: '', panels: [{ y: 'y', yTitle: '', ydomain: [0, 1] }] })],
])('a slip for the option %s is refused', (meant, call) =>
  expect((async () => call())()).rejects.toThrow(`the nearest is "${meant}"`),
);

test('any other unknown option, and one in the wrong place, gets one warning', async () => {
  const said = warnings();
  for (const seed of [1, 2]) await schedule(problem, { seed, weights: [2, 1] });
  await schedule({ ...problem, tieBreak: 'worst-rate', userWeights: [2, 1] });
  expect(said.flat()).toEqual([
    expect.stringContaining('the option "weights" is unknown, and has no effect'),
    expect.stringContaining('"userWeights"; the nearest is "weights"'),
    expect.stringContaining('"tieBreak" has no effect in a problem'),
  ]);
});

test('a problem may carry labels of the caller’s own', async () => {
  const said = warnings();
  const labels = {
    ...paper.frame,
    subchannels: 1,
    name: 'a',
    expected: {},
    heights: [1, 2],
    users: 2,
    slot: 3,
    gap: 0,
    threshold_db: 3,
  };
  expect(await schedule({ ...problem, ...labels })).toEqual(await schedule(problem));
  expect(said).toEqual([]);
});

test('asr schedule takes keys in any case, and warns of what it ignores that looks meant for it', () => {
  const lines = [{ Weights: [9, 1], Name: 'a' }, { weigths: [9, 1] }, { tieBreak: 'best-rate' }];
  const file = fileWith(lines.map((more) => JSON.stringify({ ...problem, ...more })).join('\n'), 'p.jsonl');
  const { stdout, stderr } = asr('schedule', file);
  expect(jsonLines(stdout).map(({ objective }) => objective)).toEqual([9, 1, 1]);
  expect(stderr.trim().split('\n')).toEqual([
    expect.stringMatching(/p.jsonl: ignoring the unknown key "weigths"; the nearest is "weights"/),
    expect.stringContaining('--tie-break'),
  ]);
});
