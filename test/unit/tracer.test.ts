// The tracer, against closed forms, brute force, and rays that were found and computed elsewhere.
import fc from 'fast-check';
import { abs, add, complex, divide, multiply, sqrt, subtract } from 'mathjs';
import { describe, expect, test } from 'vitest';
import { loadSite, traceSite } from '../../entries';
import { range, sum } from '../../lib/arrays';
import { toDb, toRadians } from '../../lib/radio/units';
import { randomStream } from '../../lib/random';
import { Skyline } from '../../planner/map/skyline';
import { fresnel, permittivityOf, transition } from '../../planner/tracer/coefficients';
import { Tracer } from '../../planner/tracer/tracer';
import { box, enters, pathsByImages } from '../images';
import { csvRows, example, read, root } from '../support';
import { at, block, ring } from '../towns';

const C = 299_792_458;
const WAVENUMBER = (2 * Math.PI * 28e9) / C;
const OPTIONS = { carrierGhz: 28, material: 'concrete', reflections: 3, diffractionDepth: 3, rangeDb: 1000 };
const trace = (prisms, from, to, options = {}) =>
  new Tracer(prisms, { ...OPTIONS, ...options }).trace(from, [to], (rays) => rays)[0];
const lettersOf = ({ turns }) => turns.map(({ letter }) => letter).join('');
const fieldOf = (rays) =>
  rays.reduce((all, { gainDb, phaseRad }) => add(all, complex({ r: 10 ** (gainDb / 20), phi: phaseRad })), complex(0));
const apartM = (a, b) => Math.hypot(a.xM - b.xM, a.yM - b.yM, a.heightM - b.heightM);
/** Of the rays' sum, against free space. */
const lossDb = (rays, from, to) => -2 * toDb(abs(fieldOf(rays)) * 2 * WAVENUMBER * apartM(from, to));
const turnRad = (a, b) => Math.acos(Math.cos(a - b));
/** Rays in a form that does not depend on their order. */
const listed = (rays) => rays.map((ray) => [lettersOf(ray), C * ray.delayS, ray.gainDb]).sort((a, b) => a[1] - b[1]);
const alike = (rays, digits = 3) =>
  listed(rays).map(([letters, ...values]) => [letters, ...values.map((value) => expect.closeTo(value, digits))]);

describe.each(['corner', 'district'])('the %s, at depth 3', (place) => {
  const { rays } = traceSite(
    loadSite(example(`${place}/site.json`), { tracer: { reflections: 3, diffractionDepth: 3, rangeDb: 1000 } }),
  );

  test.each(['direct', 'access', 'backhaul'])('has the reference’s %s rays, and no other of any strength', (link) => {
    const [reference, sionna] = [`${link}-rays.csv`, `sionna-${link}-reflections.csv`].map((name) =>
      csvRows(read(root, 'test', 'town', place, name)).filter((row) => Number.isFinite(+row.gain_db)),
    );
    const raysOf = new Map(rays[link].map(({ id, paths }) => [id, paths]));
    const find = (row) =>
      raysOf
        .get(row.user)
        .find(
          (ray) =>
            lettersOf(ray) === row.surfaces &&
            Math.abs(ray.delayS - row.delay_s) < 3e-12 &&
            turnRad(toRadians(ray.azimuthDeg), row.azimuth_rad) < 1e-3,
        );
    const found = new Set(reference.map(find));
    expect([found.has(undefined), found.size]).toEqual([false, reference.length]);
    const strong = (rows) => rows.filter(({ gain_db }) => gain_db > -150);
    const isOff = (withinDb, withinRad) => (row) => {
      const { gainDb, phaseRad, zenithDeg, arrival } = find(row);
      const angles = [
        [zenithDeg, row.zenith_rad],
        [arrival.azimuthDeg, row.arrival_azimuth_rad],
        [arrival.zenithDeg, row.arrival_zenith_rad],
      ];
      return !(
        Math.abs(gainDb - row.gain_db) < withinDb &&
        turnRad(phaseRad, row.phase_rad) < withinRad &&
        angles.every(([deg, rad]) => turnRad(toRadians(deg), rad) < 1e-3)
      );
    };
    expect(strong(reference).filter(isOff(0.01, 0.01))).toEqual([]);
    // A few of Sionna's own values differ by more from the reference too.
    expect(strong(sionna).filter(isOff(0.1, 0.2)).length).toBeLessThanOrEqual(0.01 * sionna.length);
    // The district's reference leaves out its weakest rays.
    const matters = (ray, _, [strongest]) => place === 'corner' || ray.gainDb > Math.max(-150, strongest.gainDb - 20);
    expect([...raysOf.values()].flatMap((own) => own.filter(matters)).filter((ray) => !found.has(ray))).toEqual([]);
  });
});

describe('closed forms', () => {
  const eta = permittivityOf('concrete', 28);

  test('concrete loses 8.11 dB head on, and the transition function has SciPy’s values', () => {
    expect([eta.re, eta.im]).toEqual([5.24, expect.closeTo(-0.4019, 4)]);
    expect(fresnel(eta, 1).map(({ re, im }) => toDb(re ** 2 + im ** 2))).toEqual(
      [1, 2].map(() => expect.closeTo(-8.11, 2)),
    );
    const SCIPY = [
      [0.001, 0.03959495, 0.03767289],
      [0.3, 0.57171324, 0.27299155],
      [1, 0.80952548, 0.23219939],
      [5.5, 0.97968559, 0.08278728],
      [16.9, 0.99744847, 0.02921654],
      [17.1, 0.99750623, 0.02888292],
      [200, 0.99998125, 0.00249977],
    ];
    for (const [x, re, im] of SCIPY)
      expect(transition(x)).toEqual({ re: expect.closeTo(re, 6), im: expect.closeTo(im, 6) });
  });

  test('over bare ground it is the two-ray model', () =>
    fc.assert(
      fc.property(fc.integer({ min: 1, max: 3000 }), fc.integer({ min: 2, max: 40 }), (rangeM, heightM) => {
        const [directM, bouncedM] = [heightM - 1.5, heightM + 1.5].map((riseM) => Math.hypot(rangeM, riseM));
        const sine = (heightM + 1.5) / bouncedM;
        const ground = complex(eta.re, eta.im);
        const root = sqrt(subtract(ground, 1 - sine ** 2));
        const tm = divide(subtract(multiply(ground, sine), root), add(multiply(ground, sine), root));
        const wave = (m) => complex({ r: 1 / (2 * WAVENUMBER * m), phi: -WAVENUMBER * m });
        const field = fieldOf(trace([], at(0, 0, heightM), at(0.6 * rangeM, 0.8 * rangeM)));
        expect(
          abs(subtract(field, add(wave(directM), multiply(tm, wave(bouncedM))))) / abs(wave(directM)),
        ).toBeLessThan(1e-3);
      }),
      { seed: 1 },
    ));

  test.each([
    [0, 6.021],
    [1, 13.864],
    [2.4, 20.618],
  ])('at ν = %d, a corner and a roof are close to a knife edge’s %d dB', (nu, db) => {
    const shadowM = nu * Math.sqrt((Math.PI * 100) / (2 * WAVENUMBER));
    const blade = [
      block('blade', 200, [
        [0, 0],
        [-20, -90],
        [20, -90],
        [0, 0],
      ]),
    ];
    const roof = [block('roof', 100, ring(-90, -90, 0, 90))];
    const [alongM, underM] = [100, shadowM].map((m) => m / Math.SQRT2);
    for (const [prisms, from, to] of [
      [blade, at(-100, -shadowM, 50), at(100, -shadowM, 50)],
      [roof, at(-alongM - underM, 0, 100 + alongM - underM), at(alongM - underM, 0, 100 - alongM - underM)],
    ]) {
      const rays = trace(prisms, from, to, { reflections: 0, diffractionDepth: 1 });
      const edge = rays.filter(({ turns }) => turns.every(({ x, y }) => Math.hypot(x, y) < 1));
      expect(Math.abs(lossDb(edge, from, to) - db)).toBeLessThan(0.4);
    }
  });

  test.each([
    ['a corner’s shadow', at(-30, 10, 8), (stepM) => at(30, -10 + stepM, 1.5)],
    ['a wall’s reflection', at(-30, 10, 8), (stepM) => at(30, 10 + stepM, 8)],
    ['a roof’s shadow', at(-40, -20, 30), (stepM) => at(20, -10, 15 + stepM)],
  ])('the field is continuous across %s, and exactly on its boundary', (_, from, toAt) => {
    const house = [block('house', 20, ring(-40, -40, 0, 0))];
    const rays = [-1e-4, 0, 1e-4].map((stepM) => trace(house, from, toAt(stepM)));
    expect(rays[0].length).not.toBe(rays[2].length);
    const lossesDb = rays.map((own) => lossDb(own, from, toAt(0)));
    expect(Math.max(...lossesDb) - Math.min(...lossesDb)).toBeLessThan(0.2);
  });
});

describe('small random towns', () => {
  /** Four boxes that may overlap, and two antennas out of doors, at any height. */
  function town(seed, highShare = 0.5) {
    const random = randomStream('boxes', seed);
    const between = (least, most) => least + (most - least) * random();
    const boxes = range(4).map(() =>
      box(between(-35, 35), between(-35, 35), between(0, 3), [between(3, 18), between(3, 18), between(4, 25)]),
    );
    const outdoors = () => {
      const point = [between(-50, 50), between(-50, 50), random() < highShare ? between(8, 45) : between(1, 8)];
      return boxes.some((own) => enters(own, point, [point[0], point[1], 99])) ? outdoors() : point;
    };
    return { boxes, ends: [outdoors(), outdoors()] };
  }

  test('have the paths that brute force finds', () => {
    const kinds = new Set();
    for (const seed of range(40)) {
      const { boxes, ends } = town(seed, seed % 2 ? 0.4 : 1);
      const expected = pathsByImages(boxes, ...ends, 3).sort((a, b) => a.lengthM - b.lengthM);
      const rays = listed(trace(boxes, ...ends.map((end) => at(...end))));
      expect(
        rays.map((ray) => ray.slice(0, 2)),
        `seed ${seed}`,
      ).toEqual(expected.map(({ letters, lengthM }) => [letters, expect.closeTo(lengthM, 1)]));
      for (const { letters } of expected) kinds.add(letters);
    }
    expect([...kinds]).toEqual(expect.arrayContaining(['', 'r', 'wgw', 'rh', 'hr', 'ghg', 'wvw', 'vr']));
  });

  test('are reciprocal', () =>
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const { boxes, ends } = town(seed);
        const [from, to] = ends.map((end) => at(...end));
        const there = trace(boxes, from, to);
        const back = trace(boxes, to, from);
        expect(listed(back.map((ray) => ({ ...ray, turns: ray.turns.toReversed() })))).toEqual(alike(there));
        expect(abs(subtract(fieldOf(there), fieldOf(back)))).toBeLessThanOrEqual(1e-6 * abs(fieldOf(there)));
      }),
      { seed: 1, numRuns: 60 },
    ));
});

describe('awkward outlines', () => {
  const other = block('other', 15, ring(-10, 30, 50, 40));
  const ends = [
    [at(-20, 22, 9), at(55, 14)],
    [at(20, -30, 30), at(20, 20)],
    [at(20, -9, 5), at(20, 25, 5)],
  ];
  const raysAmong = (...prisms) => ends.map(([from, to]) => trace([...prisms, other], from, to, { rangeDb: 60 }));
  const whole = ring(0, 0, 40, 10);
  const part = (...corners) => block('part', 12, ring(...corners));

  test.each([
    ['a terrace', [part(0, 0, 20, 10), part(20, 0, 40, 10)]],
    ['a terrace with a gap of 2 cm', [part(0, 0, 19.99, 10), part(20.01, 0, 40, 10)]],
    ['overlapping halves', [part(0, 0, 25, 10), part(15, 0, 40, 10)]],
    ['four parts that meet in a T', [part(0, 0, 20, 4), part(0, 4, 20, 10), part(20, 0, 40, 7), part(20, 7, 40, 10)]],
    ['the same house twice, once clockwise', [part(0, 0, 40, 10), block('twin', 12, whole.toReversed())]],
    ['a shed inside', [part(0, 0, 40, 10), block('shed', 5, ring(0, 0, 9, 9))]],
    [
      'spare corners and a spike',
      [
        block('odd', 12, [
          [0, 0],
          [20, 0],
          [20, 0],
          [20, -5],
          [20, 0],
          [40, 0],
          [40, 10],
          [7, 10],
          [0, 10],
          [0, 0],
        ]),
      ],
    ],
  ])('%s has the rays of one block', (_, prisms) =>
    expect(raysAmong(...prisms).map(listed)).toEqual(raysAmong(part(0, 0, 40, 10)).map((rays) => alike(rays))),
  );

  test('a wall 1 mm thick, a closed courtyard and two houses that touch at a corner let nothing through', () => {
    const reflections = { reflections: 5, diffractionDepth: 0 };
    expect(
      trace([block('wall', 9, ring(0, -50, 0.001, 50)), part(0.002, 10, 9, 20)], at(-5, 0), at(5, 0), reflections),
    ).toEqual([]);
    const yard = [block('yard', 12, ring(-20, -20, 20, 20), ring(-10, -10, 10, 10))];
    expect(trace(yard, at(-40, 0, 8), at(0, 0))).toEqual([]);
    const overTheRoof = trace(yard, at(-40, 0, 20), at(0, 0)).map(lettersOf);
    expect([overTheRoof.includes('h'), overTheRoof.includes('')]).toEqual([true, false]);
    expect(trace([part(-10, 0, 0, 10), part(0, -10, 10, 0)], at(-5, -5), at(5, 5), reflections)).toEqual([]);
  });

  test('a ray that has risen over all the near roofs still meets a far tower', () => {
    const shed = block('shed', 6, ring(10, -1, 14, 1));
    const tower = block('tower', 300, ring(800, -20, 840, 20));
    const [alone, behindShed] = [[tower], [shed, tower]].map((prisms) =>
      trace(prisms, at(0, 0, 5), at(820, 60, 200), { reflections: 0, diffractionDepth: 1 }).filter(
        ({ turns }) => turns[0]?.x > 700,
      ),
    );
    expect([alone.length > 0, listed(behindShed)]).toEqual([true, alike(alone)]);
  });

  test('a round tower of a hundred walls reflects each ray once, and an antenna inside it has none', () => {
    const corners = range(101).map((i) => [Math.cos, Math.sin].map((f) => 20 * f((2 * Math.PI * (i % 100)) / 100)));
    const tracer = new Tracer([block('tower', 30, corners)], OPTIONS);
    const users = [at(0, 0), ...range(200).map((i) => at(40, 0.3 * i - 30))];
    const [inside, ...others] = tracer.trace(
      at(60, 5, 10),
      users,
      (rays) => rays.filter((ray) => lettersOf(ray) === 'w').length,
    );
    expect([inside, Math.max(...others), sum(others) > 20]).toEqual([0, 1, true]);
  });

  test('jumbles of outlines on a coarse grid, a little shaken, have the skyline’s lines of sight', () => {
    const blocked = range(150).flatMap((seed) => {
      const random = randomStream('jumble', seed);
      const shaken = () => 5 * Math.floor(8 * random()) + (seed % 3) * 0.02 * random();
      const prisms = range(12).map((i) => {
        const corners = range(3 + (i % 4)).map(() => [shaken(), shaken()]);
        return block('', 3 + 3 * (i % 5), [...corners, corners[0]]);
      });
      const from = at(-9, 40 * random(), 20);
      const skyline = new Skyline(prisms);
      const users = range(20).map(() => at(60, 60 * random() - 10, 25 * random()));
      const seen = new Tracer(prisms, { ...OPTIONS, diffractionDepth: 2 }).trace(from, users, (rays) => {
        expect(new Set(rays.map(({ delayS, azimuthDeg }) => `${delayS} ${azimuthDeg}`)).size).toBe(rays.length);
        return rays.some(({ turns }) => turns.length === 0);
      });
      return users.map((user, i) => [seen[i], !skyline.blocker(from, user)]);
    });
    // Snapping moves a wall by up to 3 cm, and the skyline also blocks at outlines with no width.
    expect(blocked.filter(([ours, theirs]) => ours !== theirs).length).toBeLessThan(0.005 * blocked.length);
    expect(blocked.filter(([ours]) => !ours).length).toBeGreaterThan(0.2 * blocked.length);
  });
});
