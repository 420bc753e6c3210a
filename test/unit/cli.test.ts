import { readdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { range } from '../../lib/arrays';
import { asr, csvRows, example, expectRefusal, fileWith, jsonLines, read, root, scratch } from '../support';

const vectors = (name) => read(root, 'test', 'vectors', `${name}.jsonl`);
const site = example('market-square.csv');

test.each(['exact', 'highs', 'js-lp'])('schedule --solver %s', (solver) => {
  const line = vectors('tables').split('\n')[1];
  const [result] = jsonLines(asr('schedule', fileWith(line), '--solver', solver, '--tie-break', 'best-rate').stdout);
  expect(result).toMatchObject({ objective: 0, served: 1, beamsUsed: 1, sumRate: 9.99, provenOptimal: true });
  expect(result.beams).toHaveLength(22);
});

test('plan --json gives the proven optimum, with users in input order', () => {
  const [{ azimuthDeg, rangeM, expected }] = jsonLines(vectors('plans'));
  const file = fileWith(
    `id,azimuth_deg,range_m\n${azimuthDeg.map((deg, i) => `u${i},${deg},${rangeM[i]}`).join('\n')}`,
  );
  const plan = JSON.parse(asr('plan', file, '--threshold', '9', '--slots', '1', '--lambda', '-1', '--json').stdout);
  expect(plan).toMatchObject({ objective: expected.objective, served: 8, beamsUsed: 2, provenOptimal: true });
  expect(plan.sumRate).toBeCloseTo(expected.bestSumRate, 4);
  expect(plan.users.map(({ id }) => id)).toEqual(range(10).map((i) => `u${i}`));
});

test('flags override --set, which overrides the scenario file', () => {
  const args = [
    '--scenario',
    example('my-site.json'),
    '--set',
    'plan.threshold=5',
    '--set',
    'plan.slots=4',
    '--slots',
    '3',
  ];
  const { scenario } = JSON.parse(asr('plan', site, ...args, '--facing-bearing', '80', '--json').stdout);
  expect([
    scenario.plan.threshold,
    scenario.plan.slots,
    scenario.site.facingAzimuthDeg,
    scenario.site.baseStationAzimuthDeg,
  ]).toEqual([5, 3, 10, 180]);
});

test('no input is overwritten, under its own name or through a link', () => {
  const file = fileWith(read(site), 'schedule.csv');
  expectRefusal(['plan', file, '--out', dirname(file)], /would be overwritten/);
  const linked = scratch();
  symlinkSync(file, join(linked, 'plan.json'));
  expectRefusal(['plan', file, '--out', linked], /would be overwritten/);
  expect([read(file), readdirSync(dirname(file)), readdirSync(linked)]).toEqual([
    read(site),
    ['schedule.csv'],
    ['plan.json'],
  ]);
});

test.each([
  [['plan'], /missing required argument/],
  [['plan', site, '--slots', '-1'], /--slots/],
  [['plan', site, '--threshold', 'high'], /--threshold/],
  [['plan', site, '--facing-azimuth', '1', '--facing-bearing', '2'], /cannot be used with/],
  [['plan', site, '--out', site], /a file/],
  [['plan', site, '--step', '3'], /Q-D/],
  [['sweep', '--set', 'codebook.sectors=40'], /codebook.sectors/],
  [['sweep', '--set', 'radio.power=1'], /unknown key "radio.power"/],
  [['sweep', '--thresholds', '0:1e9:1'], /at most 20000/],
  [['sweep', '--thresholds', '0:20:0'], /FROM:TO:STEP/],
  [['sweep', '--users', '100000', '--set', 'codebook.sectors=12'], /too many/],
  [['sweep', '--set', `radio.maxRate=${'['.repeat(10_000)}${']'.repeat(10_000)}`], /radio.maxRate/],
  [['sweep', '--jobs', '9999'], /jobs/],
  [['sweep', '--shard', '0/2'], /from 1/],
  [['sweep', '--shard', '1/2'], /needs --out/],
  [['schedule', site], /line 1: not valid JSON/],
  [['init', root], /not empty/],
  [['fly'], /unknown command/],
])('refuses case %#', expectRefusal);

test.each([
  [{ rates: [[1], [1, 2]], panels: [1, 1] }, /line 2: rates\[1\]/],
  [{ rates: [[null]] }, /line 2: rates\[0\]\[0\]/],
  [{ panels: [5] }, /line 2: panels\[0\]/],
  [{ slots: -1 }, /line 2: "slots"/],
  [{ lambda: undefined }, /line 2: "lambda"/],
])('schedule refuses %j before it prints anything', (fault, message) => {
  const problem = { rates: [[1]], panels: [1], threshold: 0, subchannels: 1, slots: 1, lambda: 0 };
  expectRefusal(
    ['schedule', fileWith([problem, { ...problem, ...fault }].map((line) => JSON.stringify(line)).join('\n'))],
    message,
  );
});

test('sweep prints a row for each repeater and point', () => {
  const rows = csvRows(
    asr(...'sweep --users 10 --slots 1,6 --lambda=-1,2 --thresholds 8:14:3 --drops 301'.split(' ')).stdout,
  );
  expect(rows).toHaveLength(24);
  expect(rows[0]).toMatchObject({
    repeater: 'asr',
    users: '10',
    slots: '1',
    lambda: '-1',
    threshold: '8',
    drops: '301',
    served_mean: '8',
  });
  expect(
    +rows[0].sum_rate_ci95_low < +rows[0].sum_rate_mean && +rows[0].sum_rate_mean < +rows[0].sum_rate_ci95_high,
  ).toBe(true);
});
