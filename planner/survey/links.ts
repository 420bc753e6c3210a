// The second half of a survey: from a station and its receivers to the rays of each link.
import { LIMITS, refuseBeyond } from '../../lib/limits';
import type { Path } from '../../lib/radio/channel';
import { friisLossDb, urbanLossDb } from '../../lib/radio/path-loss';
import { toDegrees } from '../../lib/radio/units';
import { pathsTo } from '../../lib/scenario/drops';
import type { Scenario } from '../../lib/scenario/schema';
import type { Point } from '../map/places';
import type { Skyline, Spot } from '../map/skyline';
import type { Ray, Tracer } from '../tracer/tracer';
import { directFallsM, hasDirectRay, rayWarnings } from './rays';
import type { Advice, Band } from './rays';
import { positionFrom } from './receivers';
import type { Receiver } from './receivers';

export interface LinkRays {
  /** Whether there is line of sight; null where no buildings decide it. */
  clear: boolean | null;
  paths: Path[];
}

/** A station among buildings. Its line of sight is judged from its `viewpoint`, on the wall or roof that carries it. */
export interface Antenna extends Spot {
  viewpoint?: Spot;
}

/** The path loss of a straight line among footprints. */
export interface StreetModel {
  carrierGhz: number;
  /** TR 38.901's model. */
  urban: 'umi' | 'uma';
  blockedExtraLossDb: number;
  /** A backhaul is in free space while it is clear, and its ray has angles of arrival. */
  isBackhaul: boolean;
}

/** Rays that were traced to each receiver, or a scenario's channel model, or a street model or the tracer among buildings. */
export type Propagation =
  | { traced: readonly Path[][]; band: Band; advice?: Advice }
  | { scenario: Scenario }
  | { street: StreetModel; skyline: Skyline }
  | { tracer: Tracer; withArrivals?: boolean; advance?: (fraction: number) => void };

/** The loss models have no value at zero range. */
const NEAREST_M = 1;

/** The one ray of a link among footprints. */
export function straightRay(model: StreetModel, from: Spot, to: Spot, clear: boolean): Path {
  const { carrierGhz, urban, blockedExtraLossDb, isBackhaul } = model;
  const east = to.xM - from.xM;
  const north = to.yM - from.yM;
  const fallM = from.heightM - to.heightM;
  const groundRangeM = Math.max(Math.sqrt(east ** 2 + north ** 2), Math.abs(fallM) < NEAREST_M ? NEAREST_M : 0);
  const geometry = { groundRangeM, carrierGhz, stationHeightM: from.heightM, userHeightM: to.heightM };
  const freeDb = isBackhaul ? friisLossDb(Math.hypot(groundRangeM, fallM), carrierGhz) : -Infinity;
  // For a high, near receiver TR 38.901's blocked loss is less than that of free space.
  const lossDb = isBackhaul && clear ? freeDb : Math.max(freeDb, urbanLossDb(urban, clear, geometry));
  const azimuthDeg = toDegrees(Math.atan2(north, east));
  const zenithDeg = 90 + toDegrees(Math.atan2(fallM, groundRangeM));
  const path: Path = { gainDb: -lossDb - (clear ? 0 : blockedExtraLossDb), phaseRad: 0, azimuthDeg, zenithDeg };
  if (isBackhaul) path.arrival = { azimuthDeg: azimuthDeg + 180, zenithDeg: 180 - zenithDeg };
  return path;
}

function streetLink(model: StreetModel, skyline: Skyline, from: Antenna, to: Antenna): LinkRays {
  const start = from.viewpoint ?? from;
  // A line passes over a roof only at its start, and the roof that a receiver may stand on is the repeater's.
  const clear = !(to.viewpoint ? skyline.blocker(to.viewpoint, start) : skyline.blocker(start, to));
  return { clear, paths: [straightRay(model, from, to, clear)] };
}

/** Whether some direct ray falls by over a metre more, or less, than the two heights say. */
function isOffLevel(stationM: number, receivers: readonly Receiver[], traced: readonly Path[][], band: Band): boolean {
  return directFallsM(traced, band.carrierGhz).some(
    (fallM, i) => fallM !== null && Math.abs(fallM - stationM + receivers[i].heightM!) > 1,
  );
}

/** The link to each receiver, and what is doubtful about traced ones. A model needs every receiver's place. */
export function linksFrom(
  station: Antenna | Point,
  receivers: readonly Receiver[],
  propagation: Propagation,
): { links: LinkRays[]; warnings: string[] } {
  if ('street' in propagation) {
    const { street, skyline } = propagation;
    return {
      links: receivers.map((to) => streetLink(street, skyline, station as Antenna, to as Antenna)),
      warnings: [],
    };
  }
  if ('tracer' in propagation) {
    const { tracer, withArrivals, advance } = propagation;
    const [from, ...to] = ([station, ...receivers] as Antenna[]).map((antenna) => antenna.viewpoint ?? antenna);
    const linkOf = (rays: Ray[]): LinkRays => ({
      clear: rays.some(({ turns }) => turns.length === 0),
      paths: rays.map(({ gainDb, phaseRad, azimuthDeg, zenithDeg, delayS, arrival }) =>
        withArrivals
          ? { gainDb, phaseRad, azimuthDeg, zenithDeg, delayS, arrival }
          : { gainDb, phaseRad, azimuthDeg, zenithDeg, delayS },
      ),
    });
    return { links: tracer.trace(from, to, linkOf, advance), warnings: [] };
  }
  const positions = receivers.map((receiver) => positionFrom(station, receiver));
  const asLinks = (rays: readonly Path[][]): LinkRays[] => rays.map((paths) => ({ clear: null, paths }));
  if ('scenario' in propagation)
    return {
      links: asLinks(
        pathsTo(
          propagation.scenario,
          positions.map((position) => position!),
        ),
      ),
      warnings: [],
    };
  const { traced, band, advice } = propagation;
  const isBent = advice?.isBackhaul && traced.every((paths) => !hasDirectRay(paths, band.carrierGhz));
  const warnings = rayWarnings(band, traced, positions, advice, isBent);
  if (advice && !isBent && 'heightM' in station && isOffLevel(station.heightM, receivers, traced, band))
    warnings.push(`the rays are not for the site’s heights, and are used as they are; ${advice.place}`);
  return { links: asLinks(traced), warnings };
}

/** Refuses links whose rate table would be too large. `subchannels` counts those that differ, as only rays can. */
export function refuseLargeTable(links: number, beams: number, subchannels: number): void {
  refuseBeyond(LIMITS.tableCells, links * beams, '(user, beam) pairs');
  refuseBeyond(LIMITS.widebandCells, links * beams * subchannels, '(user, beam, subchannel) triples');
}
