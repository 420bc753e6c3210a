// All of a cell that does not depend on how the repeater is mounted, and the links of any one mount.
import { mean, range, sum } from '../../lib/arrays';
import { InputError, naming, quote, within } from '../../lib/errors';
import { LIMITS, refuseBeyond } from '../../lib/limits';
import { readingsOf, warningsOf } from '../../lib/reading';
import type { Reading } from '../../lib/reading';
import type { RepeaterName } from '../../lib/scenario/schema';
import { patternWarnings, separationWarnings } from '../../lib/scenario/validity';
import { raysById } from '../inputs/site-user';
import type { Building } from '../map/buildings';
import { boundsOf } from '../map/polygons';
import { Skyline } from '../map/skyline';
import type { Spot } from '../map/skyline';
import { linksFrom, refuseLargeTable } from '../survey/links';
import type { Antenna, LinkRays, Propagation, StreetModel } from '../survey/links';
import { Tracer } from '../tracer/tracer';
import { AccessPanels, directSnrs, modemOf } from './budget';
import { outdoorGrid } from '../site/grid';
import { listedSpots } from '../site/points';
import type { NamedSpot } from '../site/points';
import { LINKS } from '../site/site';
import type { LinkName, Site } from '../site/site';
import { displacedWarnings, modelWarnings, refuseMisplaced, tracedWarnings, unmappedWarnings } from './warnings';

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
  baseStation: Antenna;
  users: SurveyedUser[];
  /** The same users' places. The tracer knows them by these objects, and keeps their trees. */
  spots: NamedSpot[];
  /** Only where the site is traced here. */
  tracer?: Tracer;
  /** Only where the users are a grid. */
  gridSpacingM: number | null;
  /** The outdoor points that the grid leaves out. */
  gridNotes: string[];
  /** Only with rays, which hold for one mount. */
  traced?: Record<'access' | 'backhaul', LinkRays[]>;
  panels: Record<RepeaterName, AccessPanels>;
  readings: Reading[];
  warnings: string[];
}

const describe = ({ name, heightM }: Building): string => `${name}, which is ${Number(heightM.toFixed(2))} m high`;

/** Where a station looks out from. Inside a building it is refused, unless rays say what it sees. */
export function viewpointOf(site: Site, skyline: Skyline, what: string, spot: Spot, warnings: string[]): Spot {
  const { inside, ...viewpoint } = skyline.mount(spot, site.footprints.mountToleranceM);
  if (!inside) return viewpoint;
  const fault = `the ${what}, ${spot.heightM} m up, is inside ${describe(inside)}`;
  if (!site.rays)
    throw new InputError(`${fault}; move it to a wall, raise it to the roof, or correct the building’s height`);
  warnings.push(`${fault}; the rays are used as they are`);
  return viewpoint;
}

export const streetModel = ({ band, footprints }: Site, link: LinkName): StreetModel => ({
  carrierGhz: band.carrierGhz,
  urban: link === 'access' ? footprints.access : footprints.direct,
  blockedExtraLossDb: footprints.blockedExtraLossDb,
  isBackhaul: link === 'backhaul',
});

/** The three kinds of link, from a site's rays. A user whom a file does not list has none. */
function tracedLinks(site: Site, users: readonly NamedSpot[]): Record<LinkName, LinkRays[]> & { warnings: string[] } {
  const { band, repeater } = site;
  const rays = site.rays!;
  const warnings: string[] = [];
  const [access, direct, backhaul] = LINKS.map((link) => {
    const file = readingsOf(rays[link])[0]?.file ?? `"rays.${link}"`;
    const station = link === 'access' ? 'repeater' : 'baseStation';
    const isBackhaul = link === 'backhaul';
    const found = isBackhaul ? [rays.backhaul[0]?.paths] : within(file, () => raysById(rays[link], users));
    if (!isBackhaul) warnings.push(...displacedWarnings(rays[link], users).map((text) => `${file}: ${text}`));
    const place = `check that they were traced from "${station}" to ${isBackhaul ? '"repeater"' : 'these users'}`;
    const surveyed = linksFrom(site[station], isBackhaul ? [repeater] : users, {
      traced: found.map((paths) => paths ?? []),
      band,
      advice: { group: 'band', place, isBackhaul },
    });
    warnings.push(...surveyed.warnings.map((text) => `${file}: ${text}`));
    return surveyed.links;
  });
  return { access, direct, backhaul, warnings: [...warnings, ...tracedWarnings(site, backhaul[0].paths)] };
}

/** A tracer for the buildings that stand near enough to matter. */
function tracerFor(site: Site, spots: readonly Spot[]): Tracer {
  const { baseStation, repeater, buildings, band, tracer } = site;
  const [westM, southM, eastM, northM] = boundsOf([baseStation, repeater, ...spots].map(({ xM, yM }) => [xM, yM]));
  const near = buildings!.filter(({ rings }) => {
    const [west, south, east, north] = boundsOf(rings[0]);
    return Math.max(westM - east, west - eastM, southM - north, south - northM) <= tracer.marginM;
  });
  const corners = sum(near.map(({ rings }) => sum(rings.map(({ length }) => length - 1))));
  within('make the cell or "tracer.marginM" smaller, or set "footprints.model" to "statistical"', () =>
    refuseBeyond(LIMITS.tracedCorners, corners, 'corners to trace among'),
  );
  return new Tracer(near, { ...tracer, carrierGhz: band.carrierGhz });
}

type Layout = Pick<
  CellSurvey,
  'skyline' | 'spots' | 'tracer' | 'gridSpacingM' | 'gridNotes' | 'readings' | 'warnings'
> & {
  baseStation: Antenna & { viewpoint: Spot };
  /** The base station's viewpoint, with the roof under it. */
  onRoof: Spot;
  /** The building that each user is in. */
  indoors: (string | null)[];
};

/** Where everything stands, before any link is worked out. */
export function layOut(site: Site): Layout {
  const { rays, buildings, band, footprints } = site;
  if (!rays && !buildings) throw new InputError('name the "buildings", or the "rays" of all three links');
  if (rays && !site.users) throw new InputError('rays are traced to given users; name their positions as "users"');
  if (site.users?.length === 0) throw new InputError('"users" is empty; list some, or leave it out for a grid');
  refuseMisplaced(site);
  const skyline = new Skyline(buildings ?? []);
  const grid = site.users ? undefined : outdoorGrid(site, skyline);
  const { spots, readings: userReadings } = grid
    ? { ...grid, readings: [] }
    : listedSpots(site, site.users!, site.user.heightM);
  const others = [buildings ?? [], ...Object.values(rays ?? {})].flatMap((list) => readingsOf(list));
  const readings = [...userReadings, ...others];
  const warnings = [
    ...readings.flatMap(warningsOf),
    ...patternWarnings({ element: site.element, radio: band }),
    ...separationWarnings(site),
  ];
  warnings.push(...(grid?.warnings ?? []));
  const onRoof = viewpointOf(site, skyline, 'base station', site.baseStation, warnings);
  const { roof: _roof, ...viewpoint } = onRoof;
  const tracer = !rays && footprints.model === 'traced' ? tracerFor(site, spots) : undefined;
  const indoors = spots.map((spot) => (!grid && skyline.mount(spot, 0).inside?.name) || null);
  const effect = rays
    ? ''
    : tracer
      ? ', where no ray reaches'
      : ', and count as blocked with no loss for the wall, which flatters them';
  warnings.push(
    ...naming(
      range(spots.length).filter((i) => indoors[i] !== null),
      `these users are inside a building${effect}`,
      (i) => `${quote(spots[i].id)} (${indoors[i]})`,
    ),
    ...(rays ? [] : [...modelWarnings(site, spots), ...unmappedWarnings(site, spots)]),
  );
  readings.push(...[site.element.table?.reading ?? []].flat());
  const gridSpacingM = grid?.spacingM ?? null;
  const gridNotes = grid?.notes ?? [];
  const baseStation = { ...site.baseStation, viewpoint };
  return { skyline, spots, tracer, baseStation, onRoof, indoors, gridSpacingM, gridNotes, readings, warnings };
}

const propagationOf = (
  { site, skyline, tracer }: Pick<CellSurvey, 'site' | 'skyline' | 'tracer'>,
  link: LinkName,
  advance?: (fraction: number) => void,
): Propagation =>
  tracer ? { tracer, withArrivals: link === 'backhaul', advance } : { street: streetModel(site, link), skyline };

/** `known` are the users of an earlier survey of the same site, whose direct links need not be found again. */
export function surveyCell(site: Site, advance?: (fraction: number) => void, known?: SurveyedUser[]): CellSurvey {
  const { onRoof, indoors, ...layout } = layOut(site);
  const { skyline, spots, tracer, baseStation, warnings } = layout;
  const panels = { asr: new AccessPanels(site, 'asr'), sr: new AccessPanels(site, 'sr') };
  if (known) return { ...layout, site, users: known, panels };
  const subchannels = site.rays || tracer ? site.band.subchannels : 1;
  refuseLargeTable(spots.length, Math.max(panels.asr.beams, panels.sr.beams), subchannels);
  const traced = site.rays ? tracedLinks(site, spots) : undefined;
  const direct =
    traced?.direct ?? linksFrom(baseStation, spots, propagationOf({ ...layout, site }, 'direct', advance)).links;

  const mbpsAt = modemOf(site);
  const users = spots.map(({ id, xM, yM, heightM }, i): SurveyedUser => {
    const { clear, paths } = direct[i];
    const snrs = directSnrs(site, paths);
    const directSnr = paths.length > 0 ? mean(snrs) : null;
    return { id, xM, yM, heightM, indoors: indoors[i], clear, directSnr, directMbps: mean(snrs.map(mbpsAt)) };
  });
  warnings.push(...(traced?.warnings ?? []));
  const shaded = onRoof.roof && users.filter((user) => user.clear === false && !skyline.blocker(onRoof, user)).length;
  if (shaded) {
    warnings.push(
      `the base station’s own roof, ${describe(onRoof.roof!)}, hides ${shaded} of the users from it; if its sectors are at the edge, or higher, say so in "baseStation"${tracer ? '. A ray that bends at the roof’s edge may bend nowhere else, so the shadows beyond are too dark' : ''}`,
    );
  }
  return { ...layout, site, users, traced, panels };
}

/** The repeater at a place. It looks through the roof that it stands on, unless roofs block, as they do for the tracer. */
export const repeaterAt = (
  { footprints }: Site,
  { xM, yM, heightM }: Spot,
  viewpoint: Spot,
): Required<Omit<Antenna, 'roof'>> => ({
  xM,
  yM,
  heightM,
  viewpoint: footprints.ownRoofBlocks || footprints.model === 'traced' ? { ...viewpoint, roof: undefined } : viewpoint,
});

export const backhaulsTo = (survey: CellSurvey, repeaters: readonly Antenna[]): LinkRays[] =>
  survey.traced?.backhaul ?? linksFrom(survey.baseStation, repeaters, propagationOf(survey, 'backhaul')).links;

export const accessFrom = (survey: CellSurvey, repeater: Antenna, advance?: (fraction: number) => void): LinkRays[] =>
  survey.traced?.access ?? linksFrom(repeater, survey.spots, propagationOf(survey, 'access', advance)).links;
