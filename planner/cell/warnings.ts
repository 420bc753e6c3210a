// Whether a site's parts agree with each other, and lie where its models hold.
import { InputError, naming, quote } from '../../lib/errors';
import type { Path } from '../../lib/radio/channel';
import { OUTSIDE_URBAN, URBAN } from '../../lib/radio/path-loss';
import { wrapDeg } from '../../lib/radio/units';
import { readingsOf } from '../../lib/reading';
import type { TracedUser } from '../inputs/site-user';
import { groundOf } from '../map/footprints';
import { FARTHEST_LIKELY_M, seenFrom } from '../map/places';
import type { Point } from '../map/places';
import { boundsOfAll, isWithin } from '../map/polygons';
import { hasDirectRay } from '../survey/rays';
import { MATERIALS } from '../tracer/coefficients';
import { backhaulDirection } from './budget';
import type { NamedSpot } from '../site/points';
import type { Site } from '../site/site';
import type { StationName } from '../site/stations';

export function tracedWarnings({ baseStation, repeater, footprints, band }: Site, backhaul: readonly Path[]): string[] {
  const warnings: string[] = [];
  if (footprints.blockedExtraLossDb > 0) warnings.push('with rays, "footprints.blockedExtraLossDb" changes nothing');
  const arrival = backhaulDirection(backhaul);
  const { azimuthDeg } = seenFrom(repeater, baseStation);
  if (arrival && hasDirectRay(backhaul, band.carrierGhz) && Math.abs(wrapDeg(arrival.azimuthDeg - azimuthDeg)) > 170) {
    warnings.push(
      'the strongest backhaul ray arrives from the side opposite the base station; an angle of arrival must point back along the ray',
    );
  }
  return warnings;
}

/** Where a file of rays gives its receivers' places, they must be those of the users with the same ids. */
export function displacedWarnings(traced: readonly TracedUser[], users: readonly NamedSpot[]): string[] {
  const byId = new Map(users.map((user) => [user.id, user]));
  return naming(
    traced.filter(({ id, xM, yM }) => Math.hypot(xM! - byId.get(id)!.xM, yM! - byId.get(id)!.yM) > 1),
    'these receivers are not where the users with their ids stand; for a DeepMIMO scenario, name its folder alone as "rays"',
    ({ id }) => quote(id),
  );
}

/** Few masts rise this far over the tallest building of their map. */
const OVER_THE_ROOFS_M = 50;
/** Where a map does not say what was downloaded, it is taken to end this far beyond its buildings. */
const BEYOND_BUILDINGS_M = 200;

/** About a station's height. `isBlocked` says that it is the lower end of a link with no line of sight. */
export function heightWarnings(site: Site, name: StationName, heightM: number, isBlocked = false): string[] {
  const station = name === 'repeater' ? name : 'base station';
  const model = site.footprints[name === 'repeater' ? 'access' : 'direct'];
  const tallestM = (site.buildings ?? []).reduce((most, building) => Math.max(most, building.heightM), 0);
  const isUp = `the ${station} is ${Number(heightM.toFixed(1))} m up`;
  const warnings: string[] = [];
  if (tallestM > 0 && heightM > tallestM + OVER_THE_ROOFS_M)
    warnings.push(
      `${isUp}, and the tallest building is ${Math.round(tallestM)} m high; heights count from the ground, not from the sea`,
    );
  if (site.footprints.model === 'traced') return warnings;
  if (OUTSIDE_URBAN.stationHeight(model, heightM))
    warnings.push(
      `${isUp}, and TR 38.901’s ${model === 'uma' ? 'UMa' : 'UMi'} is fitted to a height of ${URBAN[model].stationHeightM} m above the ground`,
    );
  if (isBlocked && OUTSIDE_URBAN.receiverHeight(heightM))
    warnings.push(`${isUp}, and TR 38.901’s loss for its blocked backhaul holds for heights from 1.5 m to 22.5 m`);
  return warnings;
}

/** Names whoever stands where the map has nothing to block them. */
export function unmappedWarnings(site: Site, users: readonly NamedSpot[]): string[] {
  const { buildings, baseStation, repeater } = site;
  // A program's own buildings are all that it means there to be.
  if (!buildings?.length || readingsOf(buildings).length === 0) return [];
  const { downloaded } = groundOf(buildings);
  const bounds = downloaded ?? boundsOfAll(buildings.map(({ rings }) => rings[0]));
  const stations = [
    { ...baseStation, id: 'base station' },
    ...(site.awaitsSearch ? [] : [{ ...repeater, id: 'repeater' }]),
  ];
  const isBeyond = (spot: Point): boolean => !isWithin(bounds, spot, downloaded ? 0 : BEYOND_BUILDINGS_M);
  const fault = 'beyond the mapped ground, where nothing can block them; download a larger map';
  const strays = site.users || !site.area ? 0 : users.filter(isBeyond).length;
  return [
    ...naming([...stations, ...(site.users ? users : [])].filter(isBeyond), `these stand ${fault}`, ({ id }) =>
      quote(id),
    ),
    ...(strays > 0 ? [`${strays} points of the "area" lie ${fault}`] : []),
  ];
}

export function modelWarnings(site: Site, users: readonly NamedSpot[]): string[] {
  const { baseStation, repeater, band } = site;
  const rangesM = (user: Point): number[] => [baseStation, repeater].map((station) => seenFrom(station, user).rangeM);
  const named = (fault: string, test: (user: NamedSpot) => boolean): string[] =>
    site.users ? naming(users.filter(test), fault, ({ id }) => quote(id)) : [];
  const farKm = Math.round(seenFrom(baseStation, repeater).rangeM / 1000);
  const general = [
    ...(1000 * farKm > FARTHEST_LIKELY_M ? [`the stations are ${farKm} km apart; check their coordinates`] : []),
    ...heightWarnings(site, 'baseStation', baseStation.heightM),
  ];
  const [leastGhz, mostGhz] = MATERIALS[site.tracer.material].bandGhz;
  if (site.footprints.model === 'traced')
    return [
      ...general,
      ...(band.carrierGhz < leastGhz || band.carrierGhz > mostGhz
        ? [`ITU-R P.2040’s constants for ${site.tracer.material} hold from ${leastGhz} to ${mostGhz} GHz`]
        : []),
      ...(site.footprints.blockedExtraLossDb > 0
        ? ['"footprints.blockedExtraLossDb" changes only the statistical model, and this site is traced']
        : []),
      ...named(
        'these users are over 5 km away; check the units, the order of the coordinates and the "origin"',
        (user) => rangesM(user).some(OUTSIDE_URBAN.tooFar),
      ),
    ];
  return [
    ...general,
    ...(OUTSIDE_URBAN.carrier(band.carrierGhz) ? ['TR 38.901 is valid from 0.5 to 100 GHz'] : []),
    ...named('TR 38.901 is valid from 10 m, and these users are nearer to a station', (user) =>
      rangesM(user).some(OUTSIDE_URBAN.tooNear),
    ),
    ...named(
      'TR 38.901 is valid up to 5 km; check the units, the order of the coordinates and the "origin" of these users',
      (user) => rangesM(user).some(OUTSIDE_URBAN.tooFar),
    ),
    ...named('these formulas hold from 1.5 m to 13 m above the ground, and these users are not', ({ heightM }) =>
      OUTSIDE_URBAN.userHeight(heightM),
    ),
  ];
}

export function refuseMisplaced({ buildings, baseStation }: Site): void {
  const nearestM = (buildings ?? []).reduce(
    (least, { rings: [[[xM, yM]]] }) => Math.min(least, seenFrom(baseStation, { xM, yM }).rangeM),
    Infinity,
  );
  if (nearestM < FARTHEST_LIKELY_M || nearestM === Infinity) return;
  throw new InputError(
    `the nearest building is ${Math.round(nearestM / 1000)} km from the base station; check its position, the "origin", and that the buildings’ coordinates are longitude first`,
  );
}
