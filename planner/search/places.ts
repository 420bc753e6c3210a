// The places that a search tries: a site's own mounts, its walls, or the one place that its rays hold for.
import { sum } from '../../lib/arrays';
import { InputError, naming, quote, within } from '../../lib/errors';
import { LIMITS, refuseBeyond } from '../../lib/limits';
import { warningsOf, wordedReading } from '../../lib/reading';
import type { Reading } from '../../lib/reading';
import { antennaAt } from '../cell/survey';
import type { CellSurvey } from '../cell/survey';
import { isInAny } from '../map/polygons';
import { facadesOf } from '../map/skyline';
import type { Skyline, Spot } from '../map/skyline';
import { listedSpots } from '../site/points';
import type { NamedSpot } from '../site/points';
import type { Site } from '../site/site';
import type { Candidate } from './turning';

/** Where a search's places came from. */
export interface PlacesReport {
  among: 'mounts' | 'walls' | 'traced place';
  readings: Reading[];
  warnings: string[];
}

export interface Candidates extends PlacesReport {
  candidates: (Candidate & { place: NamedSpot })[];
}

const WALL_MOUNT_OUT_M = 0.3;

/** Places at even steps round each outline and courtyard, at the repeater's height or else that of the eaves. */
export function wallMounts({ repeater, search, area }: Site, skyline: Skyline): NamedSpot[] {
  const spots: NamedSpot[] = [];
  const isNear = ({ xM, yM }: Pick<Spot, 'xM' | 'yM'>): boolean =>
    Math.hypot(xM - repeater.xM, yM - repeater.yM) <= search.wallRadiusM && (!area || isInAny(area, { xM, yM }));
  for (const building of skyline.buildings) {
    const heightM = Math.min(repeater.heightM, building.heightM);
    for (const walls of facadesOf(building)) {
      const roundM = sum(walls.map(({ lengthM }) => lengthM));
      const stepM = roundM / Math.max(1, Math.round(roundM / search.wallSpacingM));
      let alongM = stepM / 2;
      for (const wall of walls) {
        for (; alongM < wall.lengthM; alongM += stepM) {
          const point = wall.at(alongM, WALL_MOUNT_OUT_M);
          // A wall that two houses share has no outside.
          if (!isNear(point) || (skyline.under(point)?.heightM ?? 0) >= heightM) continue;
          spots.push({ id: `wall-${spots.length + 1}`, ...point, heightM });
          within('raise "search.wallSpacingM", or lower "search.wallRadiusM"', () =>
            refuseBeyond(LIMITS.mounts, spots.length, 'or more places on the walls'),
          );
        }
        alongM -= wall.lengthM;
      }
    }
  }
  return spots;
}

function placesOf({ site, skyline, model, wording }: CellSurvey): PlacesReport & { places: NamedSpot[] } {
  if (model.fixedPlace) {
    if (site.mounts)
      throw new InputError('rays hold only for the place that they were traced from; leave out "mounts" or "rays"');
    return { places: [model.fixedPlace], among: 'traced place', readings: [], warnings: [] };
  }
  if (!site.mounts) {
    const places = wallMounts(site, skyline);
    if (places.length > 0) return { places, among: 'walls', readings: [], warnings: [] };
    throw new InputError(
      'no wall is within "search.wallRadiusM" of the repeater, and within any "area"; raise it, or list some "mounts"',
    );
  }
  const { spots: listed, readings: raw } = listedSpots(site, site.mounts, site.repeater.heightM);
  const readings = raw.map((reading) => wordedReading(reading, wording));
  const around = new Map(listed.map((spot) => [spot, skyline.mount(spot, site.footprints.mountToleranceM).inside]));
  const leftOut = naming(
    listed.filter((spot) => around.get(spot)),
    'these mounts are inside a building, and are not tried',
    (spot) => `${quote(spot.id)} (${around.get(spot)!.name})`,
  );
  const places = listed.filter((spot) => !around.get(spot));
  if (places.length === 0)
    throw new InputError(`${leftOut[0] ?? '"mounts" is empty'}; list one in the open, or on a wall or roof`);
  return { places, among: 'mounts', readings, warnings: [...readings.flatMap(warningsOf), ...leftOut] };
}

/** The places to try, each with its backhaul. */
export function candidatesOf(survey: CellSurvey): Candidates {
  const { site, model, baseStation } = survey;
  const { places, ...about } = placesOf(survey);
  const antennas = places.map((place) => antennaAt(survey, 'repeater', place).antenna);
  const candidates = model
    .backhaul(baseStation, antennas)
    .map((backhaul, i) => ({ place: places[i], antenna: antennas[i], backhaul }))
    .filter(({ backhaul }) => backhaul.clear !== false || !site.search.clearBackhaulOnly);
  if (candidates.length === 0)
    throw new InputError('no place has a clear backhaul; try higher ones, or turn "search.clearBackhaulOnly" off');
  return { ...about, candidates };
}
