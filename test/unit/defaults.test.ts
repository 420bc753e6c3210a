// One step off the notebooks, the defaults must still be right. The check values are from a separate model in NumPy.
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  arrayGain,
  buildRepeater,
  changeScenario,
  compare,
  dropUsers,
  latexTable,
  loadScenario,
  loadSite,
  pathsTo,
  planCell,
  rateTable,
  sweep,
} from '../../entries';
import {
  estimate,
  fromDb,
  mean,
  range,
  runRatios,
  sum,
  toDb,
  toRadians,
  where,
  withInterval,
} from '../../entries/notebook';
import { asr, csvRows, example, expectRefusal, fileWith, paper, read, scratch } from '../support';

const few = { users: [10], lambda: [-1] };
const street = loadScenario('realistic', { sweep: few });
const servedIn = ({ rows }, repeater = 'asr') => where(rows, { repeater }).map(({ served }) => served.mean);
const near = (values, tolerance) => values.map((value) => expect.toSatisfy((own) => Math.abs(own - value) < tolerance));

describe('the default codebook', () => {
  test.each([
    ['in the street', street, [2, 4, 6]],
    // Here the wide-grid and DFT beams together lose a sixth of the users in one slot.
    ['in free space at equal power', changeScenario(paper, { radio: { normalisePower: true } }), [9, 10, 11]],
    ['with the paper’s weights', paper, [13, 15]],
  ])('scales from 8 to 64 elements, %s', async (_, scenario, thresholds) => {
    const grid = { ...few, thresholds, drops: 300, tieBreak: 'rate-blind' };
    const servedWith = async (elements) =>
      servedIn(await sweep(changeScenario(scenario, { asr: { elements }, sweep: grid })));
    const inSixSlots = (served) => sum(served.slice(thresholds.length));
    const withEight = await servedWith(8);
    for (const elements of [9, 12, 16, 32, 64]) {
      const served = await servedWith(elements);
      expect(Math.min(...served.map((own, i) => own / withEight[i])), `${elements}`).toBeGreaterThan(0.95);
      expect(inSixSlots(served), `${elements}`).toBeGreaterThan(inSixSlots(withEight));
    }
  });

  test('a chirp puts nearly all of a large array’s power into its sectors, as evenly as energy allows', () => {
    const edgeSine = (edge) => Math.sin(toRadians(15 * edge - 60));
    const { beams } = buildRepeater(changeScenario(paper, { asr: { elements: 256 } }), 'asr');
    const property = fc.property(fc.integer({ min: 0, max: 254 }), (index) => {
      const { sectors, phasesRad } = beams[index];
      const width = sum(sectors.map((sector) => edgeSine(sector + 1) - edgeSine(sector)));
      for (const sector of sectors) {
        const sines = range(40).map(
          (i) => edgeSine(sector) + ((i + 0.5) / 40) * (edgeSine(sector + 1) - edgeSine(sector)),
        );
        const gain = mean(sines.map((sine) => arrayGain(phasesRad, (180 * Math.asin(sine)) / Math.PI)));
        // Over sin θ from −1 to 1 the mean gain is 1, so an ideal beam has 2 / width inside its sectors.
        expect(Math.abs(toDb((gain * width) / 2))).toBeLessThan(1.5);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test.each([
    [{}, 'paper'],
    [{ asr: { elements: 4 } }, 'paper'],
    [{ asr: { elements: 9 } }, 'chirp'],
    [{ codebook: { fieldOfViewDeg: 90 } }, 'chirp'],
    [{ asr: { elements: 32, codebook: 'paper' } }, 'paper'],
  ])('with %j is %s, and a result says so', async (changes, design) => {
    const scenario = loadScenario('paper', { ...changes, sweep: { ...few, drops: 1 } });
    const named = changeScenario(scenario, { asr: { codebook: design } });
    expect(buildRepeater(scenario, 'asr').beams).toEqual(buildRepeater(named, 'asr').beams);
    expect((await sweep(scenario)).hardware).toMatchObject({ asr: { codebook: design }, sr: { codebook: 'dft' } });
  });

  test.each([
    [[], 'auto', null],
    [['--set', 'asr.codebook=paper', '--tie-break', 'rate-blind'], 'paper', 'rate-blind'],
  ])('stays as open as it was, in a sweep saved with %j', (flags, codebook, tieBreak) => {
    const out = scratch();
    asr('sweep', ...flags, '--drops', '1', '--out', out);
    expect(loadScenario(join(out, 'sweep.json'))).toMatchObject({ asr: { codebook }, sweep: { tieBreak } });
    const edited = fileWith(read(out, 'sweep.json').replace('"codebook": "paper"', '"codebook": "dft"'), 'sweep.json');
    expect(loadScenario(edited).asr.codebook).toBe('dft');
  });

  test('is named in what the commands print and save', () => {
    const out = scratch();
    const large = ['--set', 'asr.elements=32'];
    const [row] = csvRows(asr('sweep', ...large, '--drops', '1', '--out', out).stdout);
    expect(row).toMatchObject({ codebook: 'chirp', gain_cap: 'backhaul-loss' });
    expect(JSON.parse(read(out, 'sweep.json')).scenario).toMatchObject({
      asr: { codebook: 'chirp' },
      sweep: { tieBreak: 'rate-blind' },
    });
    const plan = ['plan', example('market-square.csv'), ...large];
    expect(asr(...plan).stdout).toContain('ASR: the "chirp" codebook');
    expect(JSON.parse(asr(...plan, '--json').stdout).scenario.asr.codebook).toBe('chirp');
    expect(JSON.parse(asr('cell', example('street/site.json'), ...large, '--json').stdout).site.asr.codebook).toBe(
      'chirp',
    );
  });
});

describe('the street', () => {
  test('serves as many users as the separate model', async () => {
    const result = await sweep(changeScenario(street, { sweep: { thresholds: [2, 4, 6], drops: 4000 } }));
    expect(servedIn(result)).toEqual(near([4.92, 3.35, 1.81, 5.26, 3.81, 2.14], 0.07));
    expect(servedIn(result, 'sr')).toEqual(near([1.93, 1.37, 0.97, 3.1, 2.33, 1.55], 0.07));
  });

  const linkWith = (radio, frame = {}) => buildRepeater(changeScenario(street, { radio, frame }), 'asr').link;

  test('sends its largest output over all subchannels together, whatever the base station sends', () => {
    const property = fc.property(
      fc.integer({ min: 13, max: 50 }),
      fc.integer({ min: 1, max: 64 }),
      (txPowerDbm, subchannels) => {
        const { signalMw, forwardedNoiseMw, gainCap } = linkWith({ txPowerDbm }, { subchannels });
        expect(toDb(subchannels * street.asr.elements * (signalMw + forwardedNoiseMw))).toBeCloseTo(23, 9);
        expect(gainCap).toBe('output');
      },
    );
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  test.each([
    [{ maxGainDb: 70 }, 70, 'gain'],
    [{ maxGainDb: 100 }, 75, 'isolation'],
    [{ maxGainDb: 78, isolationDb: null }, 78, 'gain'],
    [{ gainRule: 'paper' }, expect.closeTo(64.3, 1), 'backhaul-loss'],
  ])('with a weak base station and %j, has the gain %s, set by %s', (radio, repeaterGainDb, gainCap) =>
    expect(linkWith({ txPowerDbm: 0, ...radio })).toMatchObject({ repeaterGainDb, gainCap }),
  );

  test.each([{ maxGainDb: 40 }, { isolationDb: 50 }])('has the gain of a cell under %j', (limits) => {
    const { repeaterGainDb, gainCap } = planCell(loadSite(example('street/site.json'), { repeater: limits }));
    expect(linkWith(limits)).toMatchObject({ repeaterGainDb, gainCap });
  });

  test('refuses an amplifier that nothing bounds', () =>
    expect(() => loadScenario('paper', { radio: { gainRule: 'caps' } })).toThrow(/nothing bounds the amplifier/));
});

test('release-18 has one panel active in a slot, so at a target of 0 it serves the busier panel’s users', async () => {
  const choose = (n, k) => (k === 0 ? 1 : (choose(n - 1, k - 1) * n) / k);
  const exact = sum(range(11).map((x) => (Math.min(8, Math.max(x, 10 - x)) * choose(10, x)) / 1024));
  const result = await sweep(
    loadScenario('release-18', { sweep: { ...few, slots: [1], thresholds: [0], drops: 2000 } }),
  );
  expect([servedIn(result), result.warnings]).toEqual([near([exact], 0.07), []]);
  expect([result.scenario.sweep.tieBreak, street.sweep.tieBreak]).toEqual(['best-rate', 'best-rate']);
});

test('a comparison takes the best rates unless told otherwise, and steered beams then gain', async () => {
  const steered = range(32).map((i) => range(8).map((m) => Math.PI * m * Math.sin(toRadians(3.75 * i - 58.125))));
  const gainUnder = async (named) => {
    // A scenario's own values may be spread back into it without naming a tie-break.
    const grid = { ...paper.sweep, ...few, slots: [6], thresholds: [4], drops: 100, ...named };
    const { differences, baseline } = await compare(changeScenario(paper, { sweep: grid }), {
      changes: { asr: { codebook: steered } },
    });
    return [
      Math.sign(differences[0].sumRate.low) + Math.sign(differences[0].sumRate.high),
      baseline.scenario.sweep.tieBreak,
    ];
  };
  expect(await gainUnder({})).toEqual([2, 'best-rate']);
  expect(await gainUnder({ tieBreak: 'rate-blind' })).toEqual([-2, 'rate-blind']);
});

test('an idea that only repeats the scenario’s own sweep changes nothing', async () => {
  const scenario = changeScenario(paper, { sweep: { ...few, slots: [6], thresholds: [4], drops: 10 } });
  const { baseline, idea } = await compare(scenario, { changes: { sweep: scenario.sweep } });
  expect(idea).toEqual(baseline);
});

test.each([1, 2, 3])('pathsTo needs no drop to give each drop its own channel, with seed %d', (seed) => {
  const scenario = changeScenario(street, { seed, asr: { codebook: 'dft' } });
  const repeater = buildRepeater(scenario, 'asr');
  const outageOf = (pathsOf) =>
    estimate(
      range(1000).map((drop) => {
        const { rates } = rateTable(repeater, pathsOf(dropUsers(scenario, 10, drop), drop));
        return mean(rates.map((row) => +(Math.max(...row) < 2)));
      }),
    );
  const right = outageOf((users, drop) => pathsTo(scenario, users, drop));
  const together = outageOf((users) => pathsTo(scenario, users));
  const oneByOne = outageOf((users) => users.flatMap((user) => pathsTo(scenario, [{ ...user }])));
  expect([together.mean, oneByOne.mean]).toEqual(near([right.mean, right.mean], 2.5 * (right.high - right.mean)));
});

test('with no drop, a user’s channel depends on no other user, and two at one place still differ', () => {
  const [one, other] = dropUsers(street, 2, 0);
  const [first, , again] = pathsTo(street, [one, other, one]);
  expect(pathsTo(street, [other, one])[1]).toEqual(first);
  expect(again).not.toEqual(first);
});

test.each([
  [/position 0 needs/, () => pathsTo(street, [{ azimuth: 10, rangeM: 80 }])],
  [/the drop must be/, () => pathsTo(street, dropUsers(street, 1, 0), { drop: 1 })],
  [/"asr.beams" selects from another/, () => loadScenario('release-18', { asr: { codebook: 'trained-255' } })],
])('a slip that would give plausible numbers is refused: %s', (message, call) => expect(call).toThrow(message));

describe('a mean of ratios', () => {
  test('covers every rate target, however few the drops', async () => {
    const seeds = Object.fromEntries(range(8).map((seed) => [seed, { seed }]));
    const runs = Object.values(await runRatios(changeScenario(paper, { sweep: { ...few, drops: 100 } }), seeds));
    for (const run of runs) {
      const bySr = servedIn(run, 'sr');
      expect(run.gains.some(({ served }) => served === null)).toBe(true);
      expect(run.meanRatio('served').mean).toBeCloseTo(mean(servedIn(run).map((own, i) => own / bySr[i])), 12);
    }
    // At 10,000 drops it is 1.44.
    expect([mean(runs.map((run) => run.meanRatio('served').mean))]).toEqual(near([1.44], 0.04));
  });

  test('does not exist where the SR serves nobody', async () => {
    const { run } = await runRatios(paper, { run: { sweep: { ...few, thresholds: [0, 30], drops: 20 } } });
    expect([run.meanRatio('served'), run.meanRatio('served', { top: 0 }).mean > 1]).toEqual([null, true]);
  });
});

test('a sweep’s table counts misaligned users under that name', () => {
  const rowWith = (deg) =>
    csvRows(asr(...'sweep --thresholds 13 --drops 20 --set'.split(' '), `channel.angleErrorDeg=${deg}`).stdout)[0];
  expect([rowWith(0).misaligned_mean, rowWith(5).misaligned_mean > 0]).toEqual(['0', true]);
  expect(Object.keys(rowWith(0)).join()).not.toContain('outage');
});

describe('an estimate', () => {
  test.each([
    [[1.6, 1.59, 1.61], '1.60 (1.59 to 1.61)'],
    [[0.0015, 0.0009, 0.0021], '0.0015 (0.0009 to 0.0021)'],
    [[1.0707, 1.0692, 1.0722], '1.071 (1.069 to 1.072)'],
    [[-0.001, -0.5, 0.5], '0.00 (-0.50 to 0.50)'],
    [[8, 8, 8], '8.00 (8.00 to 8.00)'],
    [[0, 0, 0], '0.00 (0.00 to 0.00)'],
    [[fromDb(-120), null, null], '1.0e-12'],
  ])('%j is written %s', ([mean, low, high], text) => expect(withInterval({ mean, low, high })).toBe(text));

  test('keeps its digits in LaTeX', () =>
    expect(latexTable([{ outage: { mean: 0.0015, low: 0.0009, high: 0.0021 } }])).toContain(
      '0.0015 (0.0009 to 0.0021)',
    ));
});

test.each(['shadowing=true', 'lineOfSight=never'])(
  '%s is refused in free space, where it would do nothing',
  (setting) =>
    expectRefusal(['sweep', '--set', `channel.${setting}`], /no effect in free space; also set "channel.pathLoss"/),
);
