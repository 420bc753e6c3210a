import { range } from '../arrays';
import type { Beam, SectorGrid } from '../codebook/sectors';
import { arrayGain } from '../radio/array';
import { elementGainDbi } from '../radio/element';
import type { Element } from '../radio/element';
import { toDb } from '../radio/units';
import { BLUE, DASHES, INK, nominal, quantitative, SHADE } from './chart';
import type { Chart, Spec } from './chart';
import { arc, IN_PIXELS, labels, lines, polar } from './drawing';

const RADIUS_PX = 135;
const CENTRE = { x: 52, y: RADIUS_PX + 18 };
const ANGLES = { start: -90, stop: 90.1, step: 0.5 };
const ANGLES_DEG = range(361).map((i) => ANGLES.start + i * ANGLES.step);
const FLOOR_DB = -20;
const signed = (value: number): string => String(value).replace('-', '−');

/** A half-disc with boresight to the right, for rows of `angleDeg` and `gainDb`, over layers `behind`. */
function polarView(topDb: number, transform: Spec[], behind: Spec[], paint: Spec = {}): Spec {
  const pxPerDb = RADIUS_PX / (topDb - FLOOR_DB);
  const ringsDb = range(Math.floor((topDb - FLOOR_DB) / 10)).map((i) => FLOOR_DB + 10 * (i + 1));
  const spokesDeg = [-90, -60, -30, 0, 30, 60, 90];
  const radius = `max(0, datum.gainDb - (${FLOOR_DB})) * ${pxPerDb}`;
  const pattern = {
    transform: [
      ...transform,
      { calculate: `${CENTRE.x} + ${radius} * cos(datum.angleDeg * PI / 180)`, as: 'x' },
      { calculate: `${CENTRE.y} - ${radius} * sin(datum.angleDeg * PI / 180)`, as: 'y' },
    ],
    mark: { type: 'line', color: BLUE },
    encoding: { ...IN_PIXELS, order: quantitative('angleDeg'), ...paint },
  };
  const ringRadii = ringsDb.map((db) => (db - FLOOR_DB) * pxPerDb);
  const grid = [
    ...[...ringRadii, RADIUS_PX].map((radiusPx) => arc(CENTRE, radiusPx, -90, 90)),
    ...spokesDeg.map((deg) => [CENTRE, polar(CENTRE, RADIUS_PX, deg)]),
  ];
  const layer = [
    ...behind,
    lines(grid, { stroke: '#bbbbbb', strokeWidth: 0.7 }),
    labels(
      spokesDeg.map((deg) => ({
        ...polar(CENTRE, RADIUS_PX + (Math.abs(deg) === 90 ? 10 : 17), deg),
        text: `${signed(deg)}°`,
      })),
    ),
    labels(
      [FLOOR_DB, ...ringsDb].map((db) => ({
        ...polar(CENTRE, (db - FLOOR_DB) * pxPerDb, 90),
        text: `${signed(db)} dB`,
      })),
      { align: 'right', dx: -4 },
    ),
    pattern,
  ];
  return { width: CENTRE.x + RADIUS_PX + 28, height: 2 * CENTRE.y, layer };
}

function sectorWedge({ sectors, fieldOfViewDeg }: SectorGrid, sector: number, style: Spec = {}): Spec {
  const [fromDeg, toDeg] = [sector, sector + 1].map((edge) => (edge / sectors - 0.5) * fieldOfViewDeg);
  return lines([[CENTRE, ...arc(CENTRE, RADIUS_PX, fromDeg, toDeg)]], { fill: SHADE, strokeWidth: 0, ...style });
}

const topDbFor = (elements: number): number => 5 * Math.ceil(toDb(elements) / 5 + 0.3);

/**
 * Up to three polar plots of array gain, with each beam's sectors shaded. With an `element`, the panel's gain too.
 * @param beams Each with a `title`.
 * @param grid The sectors, as in `scenario.codebook`.
 * @param element Such as `scenario.element`.
 */
export function beamPatterns(beams: readonly (Beam & { title: string })[], grid: SectorGrid, element?: Element): Chart {
  const domain = ['Array gain (dB)', 'Antenna gain, with the element pattern (dBi)'];
  const rows = beams.flatMap(({ title, phasesRad, amplitudes }) =>
    ANGLES_DEG.flatMap((angleDeg) => {
      const row = { beam: title, angleDeg, gainDb: Math.max(-60, toDb(arrayGain(phasesRad, angleDeg, amplitudes))) };
      if (!element) return [row];
      return [0, elementGainDbi(element, angleDeg)].map((db, i) => ({
        ...row,
        gainDb: row.gainDb + db,
        of: domain[i],
      }));
    }),
  );
  const legend = { title: null, symbolType: 'stroke', symbolSize: 700 };
  const byCurve = (range: unknown[]): Spec => nominal('of', { scale: { domain, range }, legend });
  const paint = element && { stroke: byCurve([BLUE, INK]), strokeDash: byCurve([DASHES[0], DASHES[2]]) };
  const topDb = topDbFor(Math.max(...beams.map(({ phasesRad }) => phasesRad.length))) + (element ? 4 : 0);
  const hconcat = beams.map(({ title, sectors }) => ({
    title,
    ...polarView(
      topDb,
      [{ filter: { field: 'beam', equal: title } }],
      sectors.map((sector) => sectorWedge(grid, sector)),
      paint,
    ),
  }));
  return { rows, spec: { hconcat } };
}

/**
 * A polar plot of any pattern, with boresight to the right.
 * @param gainAt The linear gain at an angle in degrees.
 * @param mostGain The scale reaches a little past this, so that it stands still while a slider moves.
 */
export function polarPattern(title: string, gainAt: (angleDeg: number) => number, mostGain: number): Chart {
  const rows = ANGLES_DEG.map((angleDeg) => ({ angleDeg, gainDb: Math.max(-60, toDb(gainAt(angleDeg))) }));
  return { rows, spec: { title, ...polarView(Math.ceil(toDb(mostGain)) + 2, [], []) } };
}

/** Transforms that turn one row an element, with `m` and `phaseRad`, into a pattern. `spacing` is in wavelengths. */
const toPattern = (spacing = '0.5'): Spec[] => [
  { calculate: `sequence(${ANGLES.start}, ${ANGLES.stop}, ${ANGLES.step})`, as: 'angleDeg' },
  { flatten: ['angleDeg'] },
  { calculate: `datum.phaseRad - 2 * PI * ${spacing} * datum.m * sin(datum.angleDeg * PI / 180)`, as: 'turn' },
  { calculate: 'cos(datum.turn)', as: 're' },
  { calculate: 'sin(datum.turn)', as: 'im' },
  {
    aggregate: [...['re', 'im'].map((field) => ({ op: 'sum', field, as: field })), { op: 'count', as: 'size' }],
    groupby: ['angleDeg'],
  },
  { calculate: '10 * log(1e-9 + (datum.re * datum.re + datum.im * datum.im) / datum.size) / LN10', as: 'gainDb' },
];

/** A steered beam, with sliders for its direction, the array's size and the spacing of its elements. */
export function steeringExplorer(): Chart {
  const mostElements = 32;
  const params = [
    { name: 'steerDeg', value: 20, bind: { input: 'range', min: -90, max: 90, step: 1, name: 'Steer to (°) ' } },
    { name: 'elements', value: 8, bind: { input: 'range', min: 1, max: mostElements, step: 1, name: 'Elements M ' } },
    { name: 'spacing', value: 0.5, bind: { input: 'range', min: 0.1, max: 2, step: 0.05, name: 'Spacing d/λ₀ ' } },
  ];
  const steer = [
    { filter: 'datum.m < elements' },
    { calculate: '2 * PI * spacing * datum.m * sin(steerDeg * PI / 180)', as: 'phaseRad' },
  ];
  const view = polarView(topDbFor(mostElements) - 3, [...steer, ...toPattern('spacing')], []);
  return { rows: range(mostElements).map((m) => ({ m })), spec: { title: 'Array gain', params, ...view } };
}

/**
 * The codebook's beam for any set of sectors, with a tick box for each.
 * @param beams The multi-level codebook, as in `buildRepeater(scenario, 'asr').beams`.
 * @param grid The sectors, as in `scenario.codebook`.
 * @param ticked The sectors that are active at first, from 0.
 */
export function sectorExplorer(beams: readonly Beam[], grid: SectorGrid, ticked: readonly number[]): Chart {
  const sectors = range(grid.sectors);
  const rows = beams.flatMap((beam) => {
    const mask = beam.sectors.reduce((bits, sector) => bits + 2 ** sector, 0);
    return beam.phasesRad.map((phaseRad, m) => ({ mask, m, phaseRad }));
  });
  const params = sectors.map((sector) => ({
    name: `sector${sector}`,
    value: ticked.includes(sector),
    bind: { input: 'checkbox', name: `Sector ${sector} ` },
  }));
  const chosen = { filter: `datum.mask === ${sectors.map((s) => `(sector${s} ? ${2 ** s} : 0)`).join(' + ')}` };
  const wedges = sectors.map((sector) => sectorWedge(grid, sector, { opacity: { expr: `sector${sector} ? 1 : 0` } }));
  const view = polarView(topDbFor(beams[0].phasesRad.length), [chosen, ...toPattern()], wedges);
  return { rows, spec: { title: 'Array gain', params, ...view } };
}
