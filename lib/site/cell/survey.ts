// All of a cell that does not depend on how the repeater is mounted, and the rays from any one mount.
import { mean, sum } from '../../arrays';
import { InputError, quote } from '../../errors';
import { LIMITS, refuseBeyond } from '../../limits';
import type { Path } from '../../radio/channel';
import type { Position } from '../../radio/propagation';
import { toDegrees, wrapDeg } from '../../radio/units';
import { readingsOf, warningsOf } from '../../reading';
import type { Reading } from '../../reading';
import type { RepeaterName } from '../../scenario/schema';
import { patternWarnings } from '../../scenario/validity';
import type { Point } from '../places';
import { directFallsM, rayWarnings } from '../rays';
import type { TracedUser } from '../survey';
import { Skyline } from './buildings';
import type { Building, Spot } from './buildings';
import { AccessPanels, backhaulDirection, directSnrs, modemOf, straightRay } from './links';
import { listedSpots, outdoorGrid } from './points';
import type { NamedSpot } from './points';
import type { Site } from './site';

export interface SurveyedUser extends NamedSpot {
  /** The building that the user is in. */
  indoors: string | null;
  /** To the base station; null with rays. */
  clear: boolean | null;
  /** The mean over the subchannels, linear; null with no ray. */
  directSnr: number | null;
  directMbps: number;
}

export interface CellSurvey {
  site: Site;
  skyline: Skyline;
  /** Where the base station looks out from. */
  mast: Spot;
  users: SurveyedUser[];
  /** Only where the users are a grid. */
  gridSpacingM: number | null;
  /** Only with rays: each user's from the repeater. */
  tracedAccess?: Path[][];
  panels: Record<RepeaterName, AccessPanels>;
  readings: Reading[];
  warnings: string[];
}

/** Beyond this the site is no longer a plane, and the coordinates are more likely wrong. */
const FARTHEST_LIKELY_M = 10_000;
/** The grid's spacing over a site that is 10 km square. */
const COARSEST_LIKELY_M = 100;
const MOST_NAMED = 10;

const groundRangeM = (a: Point, b: Point): number => Math.hypot(a.xM - b.xM, a.yM - b.yM);
const seenFrom = (from: Point, to: Point): Position => ({
  azimuthDeg: toDegrees(Math.atan2(to.yM - from.yM, to.xM - from.xM)),
  rangeM: groundRangeM(from, to),
});

/** A warning that names the first few of some things, or none if there are none. */
export function naming<T>(items: readonly T[], fault: string, name: (item: T) => string): string[] {
  const more = items.length > MOST_NAMED ? `, and ${items.length - MOST_NAMED} more` : '';
  return items.length === 0 ? [] : [`${fault}: ${items.slice(0, MOST_NAMED).map(name).join(', ')}${more}`];
}

const describe = ({ name, heightM }: Building): string => `${name}, which is ${Number(heightM.toFixed(2))} m high`;

/** Where a station looks out from. Inside a building it is refused, unless rays say what it sees. */
export function lookout(site: Site, skyline: Skyline, what: string, spot: Spot, warnings: string[]): Spot {
  const { inside, ...eye } = skyline.mount(spot, site.footprints.mountToleranceM);
  if (!inside) return eye;
  const fault = `the ${what}, ${spot.heightM} m up, is inside ${describe(inside)}`;
  if (!site.rays)
    throw new InputError(`${fault}; move it to a wall, raise it to the roof, or mend the building’s height`);
  warnings.push(`${fault}; the rays are used as they are`);
  return eye;
}

/** Each user's rays. A user whom the file does not list has none. */
function raysByUser(link: string, traced: readonly TracedUser[], users: readonly NamedSpot[]): Path[][] {
  const byId = new Map(traced.map(({ id, paths }) => [id, paths]));
  const paths = users.map(({ id }) => byId.get(id) ?? []);
  for (const { id } of users) byId.delete(id);
  if (byId.size === 0) return paths;
  const file = readingsOf(traced)[0]?.file ?? `"rays.${link}"`;
  throw new InputError(`${file}: ${quote([...byId.keys()][0])} is not among the users; give both files the same ids`);
}

function tracedWarnings(site: Site, users: NamedSpot[], access: Path[][], direct: Path[][]): string[] {
  const { baseStation, repeater, band, rays } = site;
  const backhaul = rays!.backhaul[0]?.paths ?? [];
  const links: [keyof NonNullable<Site['rays']>, string, Spot, Spot[], Path[][]][] = [
    ['access', 'repeater', repeater, users, access],
    ['direct', 'baseStation', baseStation, users, direct],
    ['backhaul', 'baseStation', baseStation, [repeater], [backhaul]],
  ];
  const warnings = links.flatMap(([link, station, from, ends, paths]) => {
    const advice = {
      group: 'band',
      place: `check that they were traced from "${station}" to ${link === 'backhaul' ? '"repeater"' : 'these users'}`,
    };
    const positions = ends.map((end) => seenFrom(from, end));
    const isOffLevel = directFallsM(paths, band.carrierGhz).some(
      (fallM, i) => fallM !== null && Math.abs(fallM - from.heightM + ends[i].heightM) > 1,
    );
    const level = isOffLevel
      ? [`the rays are not for the site’s heights, and are used as they are; ${advice.place}`]
      : [];
    return [...rayWarnings(band, paths, positions, advice), ...level].map(
      (text) => `${readingsOf(rays![link])[0]?.file ?? `"rays.${link}"`}: ${text}`,
    );
  });
  if (site.footprints.blockedExtraLossDb > 0)
    warnings.push('with rays, "footprints.blockedExtraLossDb" changes nothing');
  const [arrival, { azimuthDeg }] = [backhaulDirection(backhaul), seenFrom(repeater, baseStation)];
  if (arrival && Math.abs(wrapDeg(arrival.azimuthDeg - azimuthDeg)) > 170) {
    warnings.push(
      'the strongest backhaul ray arrives from the side opposite the base station; an angle of arrival must point back along the ray',
    );
  }
  return warnings;
}

function modelWarnings(site: Site, users: readonly NamedSpot[]): string[] {
  const { baseStation, repeater, band } = site;
  const rangesM = (user: Point): number[] => [baseStation, repeater].map((station) => groundRangeM(station, user));
  const named = (fault: string, test: (user: NamedSpot) => boolean): string[] =>
    site.users ? naming(users.filter(test), fault, ({ id }) => quote(id)) : [];
  const farKm = Math.round(groundRangeM(baseStation, repeater) / 1000);
  return [
    ...(1000 * farKm > FARTHEST_LIKELY_M ? [`the stations are ${farKm} km apart; check their coordinates`] : []),
    ...(Math.min(baseStation.heightM, repeater.heightM) < 1.5
      ? ['TR 38.901 does not hold for a station under 1.5 m']
      : []),
    ...(band.carrierGhz < 0.5 || band.carrierGhz > 100 ? ['TR 38.901 is valid from 0.5 to 100 GHz'] : []),
    ...named('TR 38.901 is valid from 10 m, and these users are nearer to a station', (user) =>
      rangesM(user).some((rangeM) => rangeM < 10),
    ),
    ...named(
      'TR 38.901 is valid up to 5 km; check the units, the order of the coordinates and the "origin" of these users',
      (user) => rangesM(user).some((rangeM) => rangeM > 5000),
    ),
    ...named(
      'these formulas hold from 1.5 m to 13 m above the ground, and these users are not',
      ({ heightM }) => heightM < 1.5 || heightM >= 13,
    ),
  ];
}

function refuseMisplaced({ buildings, baseStation }: Site): void {
  const nearestM = (buildings ?? []).reduce(
    (least, { rings: [[[xM, yM]]] }) => Math.min(least, groundRangeM(baseStation, { xM, yM })),
    Infinity,
  );
  if (nearestM < FARTHEST_LIKELY_M || nearestM === Infinity) return;
  throw new InputError(
    `the nearest building is ${Math.round(nearestM / 1000)} km from the base station; check the "origin", and that the buildings’ coordinates are longitude first`,
  );
}

export function surveyCell(site: Site): CellSurvey {
  const { rays, buildings, band } = site;
  if (!rays && !buildings) throw new InputError('name the "buildings", or the "rays" of all three links');
  if (rays && !site.users) throw new InputError('rays are traced to given users; name their positions as "users"');
  if (site.users?.length === 0) throw new InputError('"users" is empty; list some, or leave it out for a grid');
  refuseMisplaced(site);
  const skyline = new Skyline(buildings ?? []);
  // Copies, since another site may read the same columns otherwise.
  const userReadings = readingsOf(site.users ?? []).map((reading) => ({ ...reading }));
  const { spots, spacingM } = site.users
    ? { spots: listedSpots(site, site.users, site.user.heightM, userReadings), spacingM: null }
    : outdoorGrid(site, skyline);
  const others = [buildings ?? [], ...Object.values(rays ?? {})].flatMap((list) => readingsOf(list));
  const readings = [...userReadings, ...others];
  const warnings = [...readings.flatMap(warningsOf), ...patternWarnings({ element: site.element, radio: band })];
  if (spacingM && spacingM > COARSEST_LIKELY_M && site.grid.spacingM === null)
    warnings.push(`the site is so large that the grid’s points are ${spacingM} m apart; check for a stray building`);
  const onRoof = lookout(site, skyline, 'base station', site.baseStation, warnings);
  const { roof, ...mast } = onRoof;

  const panels = { asr: new AccessPanels(site, 'asr'), sr: new AccessPanels(site, 'sr') };
  const pairs = spots.length * Math.max(panels.asr.beams, panels.sr.beams);
  refuseBeyond(LIMITS.tableCells, pairs, '(user, beam) pairs');
  refuseBeyond(LIMITS.widebandCells, rays ? pairs * band.subchannels : 0, '(user, beam, subchannel) triples');
  const tracedAccess = rays ? raysByUser('access', rays.access, spots) : undefined;
  const tracedDirect = rays ? raysByUser('direct', rays.direct, spots) : undefined;
  if (rays && sum(rays.backhaul.map(({ paths }) => +paths.some(({ arrival }) => !arrival))) + rays.backhaul.length > 1)
    throw new InputError('"rays.backhaul" must have one receiver, the repeater, and each ray its angles of arrival');

  const mbpsAt = modemOf(site);
  const users = spots.map((spot, i): SurveyedUser => {
    const building = site.users ? skyline.under(spot) : undefined;
    const clear = tracedDirect ? null : !skyline.blocker(mast, spot);
    const paths = tracedDirect?.[i] ?? [straightRay(site, 'direct', site.baseStation, spot, clear!)];
    const snrs = directSnrs(site, paths);
    const indoors = building && skyline.mount(spot, 0).inside ? building.name : null;
    const { id, xM, yM, heightM } = spot;
    const directSnr = paths.length > 0 ? mean(snrs) : null;
    return { id, xM, yM, heightM, indoors, clear, directSnr, directMbps: mean(snrs.map(mbpsAt)) };
  });
  warnings.push(
    ...naming(
      users.filter(({ indoors }) => indoors !== null),
      `these users are inside a building${rays ? '' : ', and count as blocked with no loss for the wall, which flatters them'}`,
      ({ id, indoors }) => `${quote(id)} (${indoors})`,
    ),
    ...(rays ? tracedWarnings(site, spots, tracedAccess!, tracedDirect!) : modelWarnings(site, spots)),
  );
  const shaded = roof && users.filter((user) => user.clear === false && !skyline.blocker(onRoof, user)).length;
  if (shaded) {
    warnings.push(
      `the base station’s own roof, ${describe(roof!)}, hides ${shaded} of the users from it; if its sectors are at the edge, or higher, say so in "baseStation"`,
    );
  }
  readings.push(...[site.element.table?.reading ?? []].flat());
  return { site, skyline, mast, users, gridSpacingM: spacingM, tracedAccess, panels, readings, warnings };
}

/** The repeater's view among footprints, from `eye`: through its own roof, unless the site says that roofs block. */
export const pastOwnRoof = ({ footprints }: Site, eye: Spot): Spot =>
  footprints.ownRoofBlocks ? { ...eye, roof: undefined } : eye;

/** The backhaul to a repeater at `place`, which looks out from `eye`. */
export function backhaulTo(
  { site, skyline, mast }: CellSurvey,
  place: Spot,
  eye: Spot,
): { clear: boolean | null; paths: Path[] } {
  if (site.rays) return { clear: null, paths: site.rays.backhaul[0]?.paths ?? [] };
  const clear = !skyline.blocker(eye, mast);
  return { clear, paths: [straightRay(site, 'backhaul', site.baseStation, place, clear)] };
}
