import { SPEED_OF_LIGHT_M_PER_S } from './units';

export type UrbanModel = 'umi' | 'uma';

export interface LinkGeometry {
  /** d2D. */
  groundRangeM: number;
  carrierGhz: number;
  /** h_BS: here the repeater's height. */
  stationHeightM: number;
  /** h_UT, under 13 m. */
  userHeightM: number;
}

/** 3GPP TR 38.901, UMi street canyon and UMa. The coefficients multiply log₁₀ of metres or GHz. */
export const URBAN = {
  umi: {
    stationHeightM: 10,
    los: { offsetDb: 32.4, nearSlope: 21, breakpointSlope: 9.5, shadowingDb: 4, decayM: 36 },
    nlos: { offsetDb: 22.4, slope: 35.3, carrierSlope: 21.3, heightSlope: 0.3, shadowingDb: 7.82 },
  },
  uma: {
    stationHeightM: 25,
    los: { offsetDb: 28, nearSlope: 22, breakpointSlope: 9, shadowingDb: 4, decayM: 63 },
    nlos: { offsetDb: 13.54, slope: 39.08, carrierSlope: 20, heightSlope: 0.6, shadowingDb: 6 },
  },
} as const;

/** Free-space loss (4πd/λ)². */
export function friisLossDb(rangeM: number, carrierGhz: number): number {
  return 20 * Math.log10((4 * Math.PI * rangeM * carrierGhz * 1e9) / SPEED_OF_LIGHT_M_PER_S);
}

/** Heights count from 1 m up. At or under that the formula has no meaning, and the lowest valid height stands in. */
const overClutterM = (heightM: number): number => (heightM > 1 ? heightM : 1.5) - 1;

/** TR 38.901 path loss without shadowing, valid for 10 m ≤ d2D ≤ 5 km. */
export function urbanLossDb(model: UrbanModel, lineOfSight: boolean, link: LinkGeometry): number {
  const { groundRangeM, carrierGhz, stationHeightM, userHeightM } = link;
  const { los, nlos } = URBAN[model];
  const riseM = stationHeightM - userHeightM;
  const logRange = Math.log10(Math.hypot(groundRangeM, riseM));
  const logCarrier = Math.log10(carrierGhz);
  const breakpointM =
    (4 * overClutterM(stationHeightM) * overClutterM(userHeightM) * carrierGhz * 1e9) / SPEED_OF_LIGHT_M_PER_S;
  const rangeDb =
    groundRangeM <= breakpointM
      ? los.nearSlope * logRange
      : 40 * logRange - los.breakpointSlope * Math.log10(breakpointM ** 2 + riseM ** 2);
  const losDb = los.offsetDb + rangeDb + 20 * logCarrier;
  if (lineOfSight) return losDb;
  const heightDb = nlos.heightSlope * (userHeightM - 1.5);
  return Math.max(losDb, nlos.offsetDb + nlos.slope * logRange + nlos.carrierSlope * logCarrier - heightDb);
}

/** TR 38.901's probability of line of sight for an outdoor user under 13 m. */
export function losProbability(model: UrbanModel, groundRangeM: number): number {
  if (groundRangeM <= 18) return 1;
  const near = 18 / groundRangeM;
  return near + Math.exp(-groundRangeM / URBAN[model].los.decayM) * (1 - near);
}

/** Where TR 38.901's Table 7.4.1-1, as these functions have it, does not hold. */
export const OUTSIDE_URBAN = {
  carrier: (carrierGhz: number): boolean => carrierGhz < 0.5 || carrierGhz > 100,
  tooNear: (rangeM: number): boolean => rangeM < 10,
  tooFar: (rangeM: number): boolean => rangeM > 5000,
  /** The table has one height for each model's station. Within this factor of it, we take the fit to hold. */
  stationHeight: (model: UrbanModel, heightM: number): boolean =>
    Math.max(heightM / URBAN[model].stationHeightM, URBAN[model].stationHeightM / heightM) > 2.5,
  /** The table ends here for the lower end of a link. */
  receiverHeight: (heightM: number): boolean => heightM < 1.5 || heightM > 22.5,
  userHeight: (heightM: number): boolean => heightM < 1.5 || heightM >= 13,
};
