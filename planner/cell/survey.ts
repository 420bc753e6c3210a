// All of a cell that does not depend on how the repeater is mounted, and the links of any one mount.
import { mean } from '../../lib/arrays';
import { InputError, naming, quote, within } from '../../lib/errors';
import { readingsOf, warningsOf } from '../../lib/reading';
import type { Reading } from '../../lib/reading';
import type { RepeaterName } from '../../lib/scenario/schema';
import { patternWarnings } from '../../lib/scenario/validity';
import { raysById } from '../inputs/site-user';
import type { Building } from '../map/buildings';
import { Skyline } from '../map/skyline';
import type { Spot } from '../map/skyline';
import { linksFrom, refuseLargeTable } from '../survey/links';
import type { Antenna, Link, StreetModel } from '../survey/links';
import { AccessPanels, directSnrs, modemOf } from './budget';
import { outdoorGrid } from './grid';
import { listedSpots } from './points';
import type { NamedSpot } from './points';
import { LINKS } from './site';
import type { LinkName, Site } from './site';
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
  /** Only where the users are a grid. */
  gridSpacingM: number | null;
  /** The outdoor points that the grid leaves out. */
  gridNotes: string[];
  /** Only with rays, which hold for one mount. */
  traced?: Record<'access' | 'backhaul', Link[]>;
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
function tracedLinks(site: Site, users: readonly NamedSpot[]): Record<LinkName, Link[]> & { warnings: string[] } {
  const [{ band, repeater }, rays] = [site, site.rays!];
  const warnings: string[] = [];
  const [access, direct, backhaul] = LINKS.map((link) => {
    const file = readingsOf(rays[link])[0]?.file ?? `"rays.${link}"`;
    const [station, isBackhaul] = [link === 'access' ? 'repeater' : 'baseStation', link === 'backhaul'] as const;
    const found = isBackhaul ? [rays.backhaul[0]?.paths] : within(file, () => raysById(rays[link], users));
    if (!isBackhaul) warnings.push(...displacedWarnings(rays[link], users).map((text) => `${file}: ${text}`));
    const place = `check that they were traced from "${station}" to ${isBackhaul ? '"repeater"' : 'these users'}`;
    const surveyed = linksFrom(site[station], isBackhaul ? [repeater] : users, {
      traced: found.map((paths) => paths ?? []),
      band,
      advice: { group: 'band', place },
    });
    warnings.push(...surveyed.warnings.map((text) => `${file}: ${text}`));
    return surveyed.links;
  });
  return { access, direct, backhaul, warnings: [...warnings, ...tracedWarnings(site, backhaul[0].paths)] };
}

export function surveyCell(site: Site): CellSurvey {
  const { rays, buildings, band } = site;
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
  const warnings = [...readings.flatMap(warningsOf), ...patternWarnings({ element: site.element, radio: band })];
  warnings.push(...(grid?.warnings ?? []));
  const onRoof = viewpointOf(site, skyline, 'base station', site.baseStation, warnings);
  const { roof, ...viewpoint } = onRoof;
  const baseStation = { ...site.baseStation, viewpoint };

  const panels = { asr: new AccessPanels(site, 'asr'), sr: new AccessPanels(site, 'sr') };
  refuseLargeTable(spots.length, Math.max(panels.asr.beams, panels.sr.beams), rays ? band.subchannels : 1);
  const traced = rays ? tracedLinks(site, spots) : undefined;
  const direct =
    traced?.direct ?? linksFrom(baseStation, spots, { street: streetModel(site, 'direct'), skyline }).links;

  const mbpsAt = modemOf(site);
  const users = spots.map((spot, i): SurveyedUser => {
    const building = site.users ? skyline.under(spot) : undefined;
    const { clear, paths } = direct[i];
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
    ...(traced?.warnings ?? [...modelWarnings(site, spots), ...unmappedWarnings(site, spots)]),
  );
  const shaded = roof && users.filter((user) => user.clear === false && !skyline.blocker(onRoof, user)).length;
  if (shaded) {
    warnings.push(
      `the base station’s own roof, ${describe(roof!)}, hides ${shaded} of the users from it; if its sectors are at the edge, or higher, say so in "baseStation"`,
    );
  }
  readings.push(...[site.element.table?.reading ?? []].flat());
  const [gridSpacingM, gridNotes] = [grid?.spacingM ?? null, grid?.notes ?? []];
  return { site, skyline, baseStation, users, gridSpacingM, gridNotes, traced, panels, readings, warnings };
}

/** The repeater at a place. It looks through the roof that it stands on, unless the site says that roofs block. */
export const repeaterAt = (
  { footprints }: Site,
  { xM, yM, heightM }: Spot,
  viewpoint: Spot,
): Required<Omit<Antenna, 'roof'>> => ({
  xM,
  yM,
  heightM,
  viewpoint: footprints.ownRoofBlocks ? { ...viewpoint, roof: undefined } : viewpoint,
});

export function backhaulTo({ site, skyline, baseStation, traced }: CellSurvey, repeater: Antenna): Link {
  return (traced?.backhaul ??
    linksFrom(baseStation, [repeater], { street: streetModel(site, 'backhaul'), skyline }).links)[0];
}

export function accessFrom({ site, skyline, users, traced }: CellSurvey, repeater: Antenna): Link[] {
  return traced?.access ?? linksFrom(repeater, users, { street: streetModel(site, 'access'), skyline }).links;
}
