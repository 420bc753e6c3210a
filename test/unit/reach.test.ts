// How far from its boresight a panel serves.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { changeScenario, pathsTo, planSite, sweep } from '../../entries';
import { panelViews } from '../../entries/notebook';
import { mean, range } from '../../lib/arrays';
import { paper, tableAt } from '../support';

const reaching = (panelReachDeg, more = {}) => changeScenario(paper, { channel: { panelReachDeg }, ...more });
const offBoresight = (anglesDeg) => anglesDeg.map((deg) => ({ azimuthDeg: 60 - deg, rangeM: 100 }));

test('with no edge, the SR has the rates of a separate NumPy model', () => {
  const { rates } = tableAt(reaching(180), 'sr', offBoresight([59, 61, 90, 120]));
  const expected = [13.456, 13.327, 9.199, 6.862];
  expect(rates.map((row) => Math.max(...row))).toEqual(expected.map((rate) => expect.closeTo(rate, 3)));
});

test.each([
  [null, [1, 1, null, null, null]],
  [30, [1, null, null, null, null]],
  [90, [1, 1, 1, 1, null]],
  [180, [1, 1, 1, 1, 1]],
])('a reach of %s includes its own edge', (reachDeg, panels) =>
  expect(tableAt(reaching(reachDeg), 'sr', offBoresight([30, 60, 61, 90, 180])).panels).toEqual(panels),
);

test('by default it follows the field of view', () => {
  const positions = offBoresight([74, 76]);
  const wide = changeScenario(paper, { codebook: { fieldOfViewDeg: 150 } });
  expect(tableAt(wide, 'sr', positions).panels).toEqual([1, null]);
});

test.each([0, -60, 181, '90'])('%j is refused', (reachDeg) =>
  expect(() => reaching(reachDeg)).toThrow(/"channel.panelReachDeg" is/),
);

// From 300 drops of the same NumPy model, which leaves them uncertain by about 0.05.
test.each([
  [60, 60, 1.81, 1.64],
  [90, 60, 1.55, 1.33],
  [180, 60, 1.36, 1.04],
  [180, 0, 1.28, 1.01],
])('a reach of %d°, with the SR facing %d°, gives ratios of %d and %d', async (reachDeg, facingDeg, to14, to7) => {
  const grid = { users: [10], lambda: [-1], thresholds: range(15), drops: 1000 };
  const { gains } = await sweep(reaching(reachDeg, { sr: { boresightsDeg: [facingDeg] }, sweep: grid }), { jobs: 1 });
  const upTo = (top) => mean(gains.filter(({ threshold }) => threshold <= top).map(({ served }) => served.mean));
  expect(Math.abs(upTo(14) - to14)).toBeLessThan(0.06);
  expect(Math.abs(upTo(7) - to7)).toBeLessThan(0.06);
});

test('the views that are drawn hold exactly the directions that each panel serves', () => {
  const boresights = fc.uniqueArray(fc.integer({ min: -179, max: 180 }), { minLength: 1, maxLength: 4 });
  // No edge lies on a quarter of a degree.
  const positions = range(360).map((deg) => ({ azimuthDeg: deg + 0.25, rangeM: 50 }));
  const property = fc.property(boresights, fc.integer({ min: 1, max: 180 }), (boresightsDeg, reachDeg) => {
    const scenario = reaching(reachDeg, { sr: { boresightsDeg } });
    const views = panelViews(scenario, boresightsDeg);
    const drawn = positions.map(({ azimuthDeg }) =>
      views.flatMap(({ fromDeg, toDeg }, i) => ((azimuthDeg - fromDeg + 720) % 360 < toDeg - fromDeg ? i + 1 : [])),
    );
    expect(drawn).toEqual(tableAt(scenario, 'sr', positions).panels.map((panel) => (panel ? [panel] : [])));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a plan follows it for users by position, and says that rays do not', async () => {
  const placed = [{ id: 'beside', azimuthDeg: -10, rangeM: 40 }];
  expect((await planSite(paper, placed)).sr.served).toBe(0);
  expect(await planSite(reaching(90), placed)).toMatchObject({ sr: { served: 1 }, warnings: [] });
  const traced = [{ id: 'beside', paths: pathsTo(paper, placed)[0] }];
  const { sr, warnings } = await planSite(reaching(30), traced);
  expect(sr.served).toBe(1);
  expect(warnings.join()).toMatch(/panelReachDeg changes nothing/);
});
