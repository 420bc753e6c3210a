import { complex, ctranspose, lusolve, multiply } from 'mathjs';
import { expect, test } from 'vitest';
import { arrayGain, buildRepeater, changeScenario, selectBeams } from '../../entries';
import { argMax, mean, range } from '../../lib/arrays';
import { asr, paper } from '../support';

const beamsOf = (changes) => buildRepeater(changeScenario(paper, changes), 'asr').beams;
const gainsDb = ({ sectors, phasesRad }) =>
  range(120)
    .filter((d) => sectors.includes(Math.floor(d / 15)))
    .map((d) => 10 * Math.log10(arrayGain(phasesRad, d - 59.5)));
const worstByLevelDb = (beams) =>
  range(8).map((i) =>
    mean(beams.filter(({ sectors }) => sectors.length === i + 1).map((beam) => Math.min(...gainsDb(beam)))),
  );

test('beams come by level, then in lexicographic order', () => {
  const sets = range(255).map((mask) => range(8).filter((sector) => ((mask + 1) >> sector) & 1));
  sets.sort((a, b) => a.length - b.length || a.join().localeCompare(b.join()));
  expect(beamsOf({}).map(({ sectors }) => sectors)).toEqual(sets);
});

test('the paper’s recipe has the worst in-sector gains of an independent implementation', () => {
  const expectedDb = [3.8, -2.9, -7.4, -10.2, -15.9, -18.3, -18.0, -4.8];
  worstByLevelDb(beamsOf({})).forEach((db, i) => expect(Math.abs(db - expectedDb[i])).toBeLessThan(0.06));
  expect(Math.max(...gainsDb(beamsOf({})[254]))).toBeCloseTo(2.53, 2);
});

test('the wide grid’s beams solve the normal equations over ±90°', () => {
  const anglesDeg = range(180).map((d) => d - 89.5);
  const A = anglesDeg.map((deg) =>
    range(8).map((m) => complex({ abs: 1, arg: -Math.PI * m * Math.sin((deg * Math.PI) / 180) })),
  );
  const gram = multiply(ctranspose(A), A);
  for (const { sectors, phasesRad } of beamsOf({ asr: { codebook: 'wide-grid' } }).slice(0, -1)) {
    const wanted = anglesDeg.map((deg) => +sectors.includes(Math.floor((deg + 60) / 15)));
    const weights = lusolve(gram, multiply(ctranspose(A), wanted)).flat();
    weights.forEach((weight, m) => expect(Math.cos(weight.arg() - phasesRad[m])).toBeCloseTo(1, 9));
  }
});

test.each([
  ['paper', 150],
  ['wide-grid', 6],
])('of the %s codebook’s beams, %d peak outside ±60°', (codebook, count) => {
  const anglesDeg = range(721).map((i) => i / 4 - 90);
  const peakDeg = ({ phasesRad }) => anglesDeg[argMax(anglesDeg.map((deg) => arrayGain(phasesRad, deg)))];
  expect(beamsOf({ asr: { codebook } }).filter((beam) => Math.abs(peakDeg(beam)) > 60)).toHaveLength(count);
});

test('with 64 elements, rounding noise does not decide the last beam', () => {
  const { phasesRad } = beamsOf({ asr: { elements: 64, codebook: 'paper' } })[254];
  phasesRad.forEach((phase, m) => expect(Math.cos(phase - (Math.PI * m * (m - 63)) / 64)).toBeCloseTo(1, 9));
});

test('max-min reaches its targets, and gives the same beams in another process', () => {
  const beams = beamsOf({ asr: { codebook: 'max-min' } });
  const targetsDb = [6.4, 2.8, 1.6, 0.6, -0.1, -0.7, -1.2, -1.4];
  worstByLevelDb(beams).forEach((db, i) => expect(db).toBeGreaterThan(targetsDb[i]));
  expect(asr('codebook', '--design', 'max-min', '--json').stdout.trim()).toBe(JSON.stringify(beams));
});

test('b-bit phases are the nearest multiples of 2π/2ᵇ', () => {
  const [exact, coarse] = [null, 3].map((phaseBits) =>
    beamsOf({ codebook: { phaseBits } }).flatMap(({ phasesRad }) => phasesRad),
  );
  coarse.forEach((phase, i) => {
    expect(Math.sin(4 * phase)).toBeCloseTo(0, 9);
    expect(Math.cos(phase - exact[i])).toBeGreaterThan(Math.cos(Math.PI / 8) - 1e-6);
  });
});

test('maxLevel and beams select from the whole codebook', () => {
  const all = beamsOf({});
  expect(beamsOf({ asr: { maxLevel: 2 } })).toEqual(all.slice(0, 36));
  expect(beamsOf({ asr: { beams: [200, 3] } })).toEqual([all[200], all[3]]);
});

test('selection finds the beam that points at a cluster of users', () => {
  const clustered = changeScenario(paper, {
    asr: { boresightsDeg: [22.5], maxLevel: 1 },
    area: { spanDeg: 5 },
    sweep: { drops: 20 },
  });
  expect(selectBeams(clustered, 1)).toEqual([2]);
});

test.each([
  [{ asr: { elements: 128, codebook: 'paper' } }, /least squares cannot/],
  [{ asr: { codebook: 'wide-grid' }, codebook: { gridAngles: 1440, fieldOfViewDeg: 30 } }, /limited to 4320 angles/],
  [{ asr: { beams: [255] } }, /use 0 to 254/],
  [{ codebook: { sectors: 40 } }, /codebook.sectors.*14/],
  [{ asr: { codebook: 'max-min' }, codebook: { sectors: 14 } }, /max-min codebook is limited/],
])('refuses %j', (changes, message) => expect(() => beamsOf(changes)).toThrow(message));
