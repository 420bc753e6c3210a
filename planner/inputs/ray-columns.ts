// What the columns of a table of rays may be called, which units they are in, and the ray that one row gives.
import { InputError, quote } from '../../lib/errors';
import { ANGLE, LINEAR_POWER, PHASE, RADIANS, unit } from '../../lib/formats/text/columns';
import type { Vocabulary } from '../../lib/formats/text/columns';
import { parseNumber } from '../../lib/formats/text/numbers';
import type { Row } from '../../lib/formats/text/rows';
import { Table } from '../../lib/formats/text/table';
import { message } from '../../lib/message';
import type { Path } from '../../lib/radio/channel';
import { toDb } from '../../lib/radio/units';

const DECIBELS = unit('dB', 'db dbw');
/** A received power, from which the traced transmit power is still to be taken. */
export const RECEIVED = unit('dBm', 'dbm');
const TIME = [
  unit('s', 's sec seconds'),
  unit('ms', 'ms', 1e-3),
  unit('µs', 'us', 1e-6),
  unit('ns', 'ns', 1e-9),
  unit('ps', 'ps', 1e-12),
];

export const RAY_COLUMNS: Vocabulary = {
  receiver: { names: 'rx rxid rxidx rxindex receiver receiverid useridx userindex' },
  transmitter: { names: 'tx txid txidx txindex transmitter transmitterid bs bsid gnb gnbid enb siteid site cellid' },
  time: { names: 'time timestep timestamp step snapshot frame t', units: TIME },
  gain: { names: 'gain pathgain power receivedpower rxpower', units: [DECIBELS, RECEIVED, LINEAR_POWER] },
  loss: { names: 'loss pathloss', units: [unit('dB', 'db', -1)] },
  amplitude: {
    names: 'amplitude magnitude aabs absa',
    units: [unit('linear amplitude', 'linear lin', (size) => 2 * toDb(size))],
  },
  phase: { names: 'phase', units: PHASE },
  coefficient: { names: 'a' },
  'real part': { names: 'areal are real re' },
  'imaginary part': { names: 'aimag aim imag im' },
  zenith: {
    names: 'zenith departurezenith zenithofdeparture aodzenith zod thetat aodel',
    units: ANGLE,
    sense: 'from straight up',
  },
  elevation: { names: 'elevation departureelevation aodelevation eod el', units: ANGLE },
  delay: { names: 'delay tau toa timeofarrival', units: TIME },
};

/** Read only for a backhaul, whose far end has a panel too. */
export const ARRIVAL_COLUMNS: Vocabulary = {
  'arrival azimuth': {
    names: 'arrivalazimuth azimuthofarrival aoaazimuth aoaaz aoa phir',
    units: ANGLE,
    sense: 'counter-clockwise from east',
  },
  'arrival zenith': {
    names: 'arrivalzenith zenithofarrival aoazenith zoa thetar aoael',
    units: ANGLE,
    sense: 'from straight up',
  },
};

export const USER_FIELDS = ['user', 'receiver', 'id', 'name'];
export const COEFFICIENTS = [
  ['gain', 'phase'],
  ['loss', 'phase'],
  ['amplitude', 'phase'],
  ['real part', 'imaginary part'],
  ['coefficient'],
];
/** Sionna's names, which are in radians unless their values say otherwise. */
export const SIONNA_ANGLES = ['phit', 'thetat'];
const NO_RAY = /^([-−+]?(inf|infinity|∞|nan)|\(?nan.*j\)?)$/i;
/** Python's, such as (1e-05-2e-06j). */
const COMPLEX =
  /^\(?\s*(?:([+-]?[\d.]+(?:e[+-]?\d+)?)\s*(?=[+-]|\)?$))?(?:([+-]?\s*[\d.]+(?:e[+-]?\d+)?)[ij])?\s*\)?$/i;

export const hasRays = (has: (field: string) => boolean): boolean =>
  has('azimuth') && USER_FIELDS.some(has) && COEFFICIENTS.some((fields) => fields.every(has));

/** Whether a row stands for no ray: tracers fill their arrays with NaN, zeros, or a delay of −1. */
export function isPadding(table: Table, fields: string[], row: Row): boolean {
  const [size] = fields;
  const text = table.text(row, size);
  // Infinity is no ray as a loss, and a fault as anything else.
  if (size !== 'loss' && /^\+?(inf|∞)/i.test(text)) return false;
  if (NO_RAY.test(text) || /^-1(\.0*)?(e\+?0+)?$/.test(table.text(row, 'delay'))) return true;
  const isNil = (field: string): boolean => /^(nan|[-+(0.,)j]*(e[+-]?0+)?)$/i.test(table.text(row, field));
  if (!isNil(size)) return false;
  if (size === 'gain' || size === 'loss') {
    return (text !== '' && table.column(size).unit === LINEAR_POWER) || ['phase', 'azimuth'].every(isNil);
  }
  return text === '' ? isNil('azimuth') : size === 'amplitude' || fields.every(isNil);
}

/** Settles the units that the headers leave open, from the largest value in each column. */
export function inferUnits(table: Table, coefficient: string[]): void {
  const open = ['zenith', 'azimuth', 'phase', 'delay'].filter((field) => table.has(field) && !table.column(field).unit);
  if (open.length === 0) return;
  const most = Object.fromEntries(open.map((field) => [field, 0]));
  for (const row of table.rows()) {
    if (isPadding(table, coefficient, row)) continue;
    for (const field of open) most[field] = Math.max(most[field], Math.abs(table.written(row, field)));
  }
  const zenith = table.column('zenith');
  const azimuth = table.column('azimuth');
  const withinTurn = !azimuth.unit && most.azimuth < 6.3;
  // In degrees, every ray would leave within 3.2° of straight up.
  const zenithInRadians =
    most.zenith < 3.15 && (withinTurn || azimuth.unit === RADIANS || SIONNA_ANGLES.includes(zenith.name));
  if (zenithInRadians) table.infer('zenith', RADIANS);
  const azimuthInRadians =
    withinTurn && (zenithInRadians || zenith?.unit === RADIANS || (!zenith && SIONNA_ANGLES.includes(azimuth.name)));
  if (azimuthInRadians) table.infer('azimuth', RADIANS);

  if (open.includes('phase') && coefficient.includes('phase')) {
    const deepMimo =
      table.has('gain') && table.column('gain').name === 'power' && azimuth.name === 'aodaz' && !azimuthInRadians;
    if (deepMimo || (most.phase > 6.3 && most.phase <= 360)) table.infer('phase', PHASE[1]);
    else if (most.phase > 0)
      table.fail(
        'phase',
        message`name the unit: phase_rad or phase_deg, as with ${table.advice('phase', 'phase_rad')}`,
      );
  }
  // Light takes 10 ns over 3 m, and 10 µs over 3 km.
  if (most.delay >= 10) {
    table.infer(
      'delay',
      TIME.find(({ name }) => name === 'ns')!,
    );
    table.reading.warnings.push(
      'its delays have no unit, and make sense only in nanoseconds, so they are read as such',
    );
  } else if (most.delay > 0.01)
    table.fail(
      'delay',
      message`no ray takes ${most.delay} s; name the unit, as with ${table.advice('delay', 'delay_ns')}`,
    );
}

/** The size in dB and the phase of a row's coefficient. */
function coefficientOf(table: Table, [size]: string[], row: Row): [gainDb: number, phaseRad: number] {
  if (size === 'real part' || size === 'coefficient') {
    const part = (index: number): number =>
      table.written(row, size, (text) => {
        const parts = COMPLEX.exec(text);
        if (!parts?.[1] && !parts?.[2])
          throw new InputError(`${quote(text)} is not a complex number; write it like 1e-5-2e-6j`);
        return parseNumber(parts[index]?.replace(/\s/g, '') ?? '0');
      });
    const [re, im] =
      size === 'coefficient' ? [part(1), part(2)] : [table.number(row, size), table.number(row, 'imaginary part')];
    return [2 * toDb(Math.hypot(re, im)), Math.atan2(im, re)];
  }
  return [table.number(row, size), table.number(row, 'phase')];
}

/** A header with no unit has that of the angle of departure. */
function arrivalOf(table: Table, row: Row): Path['arrival'] {
  const [azimuthDeg, zenithDeg] = ['azimuth', 'zenith'].map((angle) => {
    const field = `arrival ${angle}`;
    if (!table.has(field)) return 90;
    const { unit, inferred } = table.column(table.has(angle) ? angle : 'azimuth');
    if (unit ?? inferred) table.infer(field, (unit ?? inferred)!);
    return table.number(row, field);
  });
  if (zenithDeg < 0 || zenithDeg > 180.001) table.fail('arrival zenith', 'a zenith lies from 0° (up) to 180°', row);
  return { azimuthDeg, zenithDeg };
}

export function pathOf(table: Table, coefficient: string[], row: Row, tracedPowerDbm = 0): Path {
  const [levelDb, phaseRad] = coefficientOf(table, coefficient, row);
  const gainDb = levelDb - tracedPowerDbm;
  const [size] = coefficient;
  if (size === 'gain' && gainDb > 0 && gainDb < 1) {
    const advice = message`${table.advice(size, 'gain_linear')} for a power, or ${table.advice(size, 'amplitude')}`;
    table.fail(size, message`${gainDb} looks linear, not in dB; use ${advice}`, row);
  }
  if (gainDb === 0)
    table.fail(
      size,
      'no ray has 0 dB of loss; if this is padding, write -inf, and if the gains are normalised, export them as traced',
      row,
    );
  if (!(gainDb < 0))
    table.fail(
      size,
      `a path cannot gain ${gainDb} dB; a loss of 80 dB is written -80 as gain_db, or 80 as loss_db`,
      row,
    );
  let zenithDeg = 90;
  if (table.has('zenith')) zenithDeg = table.number(row, 'zenith');
  else if (table.has('elevation')) zenithDeg -= table.number(row, 'elevation');
  if (zenithDeg < 0 || zenithDeg > 180.001) {
    const field = table.has('zenith') ? 'zenith' : 'elevation';
    table.fail(
      field,
      message`a zenith lies from 0° (up) to 180°, and an elevation from −90° to 90° (up); say which with ${table.advice(field, 'zenith_deg')} or ${table.advice(field, 'elevation_deg')}`,
      row,
    );
  }
  const azimuthDeg = table.number(row, 'azimuth');
  const delayS = table.has('delay') ? table.number(row, 'delay') : undefined;
  if (delayS! < 0) table.fail('delay', 'a delay cannot be negative', row);
  const path: Path =
    delayS === undefined
      ? { gainDb, phaseRad, azimuthDeg, zenithDeg }
      : { gainDb, phaseRad, azimuthDeg, zenithDeg, delayS };
  if (table.has('arrival azimuth')) path.arrival = arrivalOf(table, row);
  return path;
}
