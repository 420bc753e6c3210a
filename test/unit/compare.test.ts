import { expect, test } from 'vitest';
import {
  buildRepeater,
  changeScenario,
  compare,
  dropUsers,
  friisLossDb,
  InputError,
  loadScenario,
  pathsTo,
  rateTable,
  schedule,
  sweep,
} from '../../entries';
import { argMax, mean, range, sum } from '../../lib/arrays';
import { paper } from '../support';

const small = (values = {}, changes = {}) =>
  changeScenario(paper, {
    ...changes,
    sweep: { users: [10], slots: [2], lambda: [-1], thresholds: [12], drops: 11, tieBreak: 'rate-blind', ...values },
  });
const ZERO = { mean: 0, low: 0, high: 0 };
const nobody = ({ rates }) => rates.map(() => null);

test('each side is the sweep of its scenario, to the last digit', async () => {
  const scenario = loadScenario('realistic', { channel: { angleErrorDeg: 2 }, sweep: { thresholds: [3], drops: 131 } });
  const changes = { asr: { maxLevel: 1 }, sweep: { tieBreak: 'rate-blind' } };
  const { baseline, idea } = await compare(scenario, { changes });
  expect(baseline).toEqual(await sweep(scenario));
  expect(idea).toEqual(await sweep(changeScenario(scenario, changes)));
});

test.each(['frame', 'slot'])('our own scheduler, as a closure, differs by nothing under the %s cap', async (cap) => {
  let calls = 0;
  const scheduler = (problem, { drop }) => (calls++, schedule(problem, { seed: `1/${drop}` }));
  const { differences, ratios, idea } = await compare(small({ lambda: [-1, 1] }, { frame: { cap } }), { scheduler });
  const nothing = { mean: expect.closeTo(0, 9), low: expect.closeTo(0, 9), high: expect.closeTo(0, 9) };
  for (const row of differences)
    expect(row).toMatchObject({ served: ZERO, sumRate: nothing, objective: ZERO, dropsBehind: 0 });
  expect(ratios[0].served).toEqual({ mean: 1, low: 1, high: 1 });
  expect([calls, idea.unproven]).toEqual([44, 44]);
});

test('a difference is Student’s paired interval, and may be negative', async () => {
  const first = ({ rates, panels, threshold }) =>
    rates.map((row, user) => (user === 0 && panels[0] && Math.max(...row) >= threshold ? argMax(row) : null));
  const scenario = small();
  const { differences, ratios } = await compare(scenario, { scheduler: first });
  const mine = [];
  const best = [];
  for (const drop of range(11)) {
    const table = rateTable(buildRepeater(scenario, 'asr'), pathsTo(scenario, dropUsers(scenario, 10, drop), drop));
    const problem = { ...table, threshold: 12, slots: 2, lambda: -1, subchannels: 8 };
    mine.push(first(problem)[0] === null ? 0 : Math.max(...table.rates[0]));
    best.push((await schedule(problem, { seed: `1/${drop}` })).sumRate);
  }
  const gaps = mine.map((rate, drop) => rate - best[drop]);
  const half = 2.228 * Math.sqrt(sum(gaps.map((gap) => (gap - mean(gaps)) ** 2)) / 10 / 11);
  expect(differences[0]).toMatchObject({
    dropsBehind: 11,
    sumRate: {
      mean: expect.closeTo(mean(gaps), 9),
      low: expect.closeTo(mean(gaps) - half, 2),
      high: expect.closeTo(mean(gaps) + half, 2),
    },
  });
  expect(ratios[0].sumRate.mean).toBeCloseTo(sum(mine) / sum(best), 9);
});

test('a channel model meets the baseline’s users: Friis changes nothing, and a wall equals a weaker element', async () => {
  const friis = (lossDb) => ({ channel: ({ rangeM }) => [{ gainDb: -friisLossDb(rangeM, 28) - lossDb }] });
  for (const row of (await compare(small(), friis(0))).differences) expect(row.sumRate).toEqual(ZERO);
  const table = (db) => ({ element: { table: { horizontalDbi: [[0, db]], verticalDb: null } } });
  const walled = (await compare(small({}, table(8)), friis(9))).idea.rows;
  const weaker = (await sweep(small({}, table(-1)))).rows;
  expect(walled.map(({ sumRate }) => sumRate.mean)).toEqual(
    weaker.map(({ sumRate }) => expect.closeTo(sumRate.mean, 9)),
  );
});

test('blocking each user with chance ¼ serves ¾ of them, whatever else is in the grid', async () => {
  const channel = (_, { paths, random }) => (random() < 0.25 ? [] : paths);
  const run = async (users) =>
    (await compare(small({ users, thresholds: [0], drops: 1000 }), { channel })).ratios[0].served;
  const served = await run([4]);
  expect(Math.abs(served.mean - 0.75)).toBeLessThan(2 * (served.high - served.mean));
  expect(served.high - served.low).toBeLessThan(0.03);
  expect(await run([4, 9])).toEqual(served);
});

const inSight = (problem, beam) => problem.panels.map((panel, user) => (panel ? beam(user) : null));
test.each([
  [
    (p) => inSight(p, () => 0),
    /drop 3 \(ASR, K = 10, Q = 2, λ = -1, threshold 0\): 10 users exceed the frame's cap of 8$/,
  ],
  [(p) => inSight(p, (user) => (user < 8 ? user : null)), /panel \d uses \d beams, one a slot, and Q is 2/],
  [(p) => inSight(p, (user) => (user ? null : -1)), /user 0 has beam -1, which is not 0 to 254 or null$/],
  [(p) => inSight(p, (user) => (user ? null : '3')), /user 0 has beam "3"/],
  [(p) => new Array(p.rates.length), /user 0 has beam undefined.*and 7 more/],
  [
    (p) => p.panels.map((panel, user) => (user === p.panels.indexOf(null) ? 0 : null)),
    /\(SR, .*is in sight of no panel/,
  ],
  [
    (p) => ({ beams: inSight(p, (user) => (user ? null : 0)), slots: inSight(p, (user) => (user ? null : 2)) }),
    /user 0 has no valid slot/,
  ],
  [(p) => ({ beams: nobody(p), sumRate: 900 }), /sumRate is given as 900 but is 0/],
  [() => [null], /1 beams for 10 users/],
  [() => undefined, /return a list/],
  [(p) => p.rates[0].fill(99), /it threw TypeError/],
  [(p) => inSight(Object.assign(p, { subchannels: 99 }), () => 0), /cap of 8/],
  [() => Promise.reject(new Error('mine')), /drop 3 .*it threw Error: mine/],
])('a bad schedule is reported with its drop and its rule %#', async (bad, message) => {
  const scheduler = (problem, { drop }) => (drop === 3 ? bad(problem) : nobody(problem));
  const error = await compare(small({ thresholds: [0] }), { scheduler }).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error).toMatchObject({ drop: 3, message: expect.stringMatching(message), problem: { slots: 2 } });
});

test('a user below the threshold is reported', () =>
  expect(
    compare(small({ thresholds: [30] }), { scheduler: (p) => inSight(p, (user) => (user ? null : 5)) }),
  ).rejects.toThrow(/drop 0 .*user 0 does not reach the threshold on beam 5$/));

test('under the per-slot cap, a beam may be repeated by giving slots', async () => {
  const scenario = small({ thresholds: [0], slots: [5] }, { frame: { cap: 'slot', subchannels: 2 } });
  const scheduler = (p) => ({ beams: inSight(p, () => 0), slots: inSight(p, (user) => user >> 1) });
  expect((await compare(scenario, { scheduler })).idea.rows[0].served.mean).toBe(10);
  await expect(compare(scenario, { scheduler: (p) => scheduler(p).beams })).rejects.toThrow(
    /exceed the cap of 2 in slot.*return \{ beams, slots \}/,
  );
});

test.each([
  [{ channel: () => [{ gainDb: 90 }] }, /drop 0, user 0: a path cannot gain 90 dB/],
  [{ channel: () => [{ azimuthDeg: 3 }] }, /gainDb is NaN/],
  [{ channel: () => [{ gainDb: -90, azimuth: 3 }] }, /the nearest is "azimuthDeg"/],
  [{ channel: () => -90 }, /return a list of paths/],
  [{ channel: { pathLoss: 'umi' } }, /put parameters under "changes"/],
  [{ schedule: nobody }, /the nearest is "scheduler"/],
  [nobody, /give the idea as/],
  [{ changes: { seed: 2 } }, /change "seed" in the scenario itself/],
  [{ changes: { sweep: { drops: 2 } } }, /"sweep.drops"/],
])('a bad idea is refused %#', (idea, message) => expect(compare(small(), idea)).rejects.toThrow(message));

test('a sweep refuses a scheduler, and says where it goes', () =>
  expect(sweep(small(), { scheduler: nobody })).rejects.toThrow(/give it to compare/));

test('a timer can abort it', async () => {
  const control = new AbortController();
  setTimeout(() => control.abort(new Error('enough')));
  await expect(compare(small({ drops: 100_000_000 }), {}, { signal: control.signal })).rejects.toThrow('enough');
});
