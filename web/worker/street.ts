// The cell of the third playground, from the site file and the files that it offers to download.
import { zipSync } from 'fflate';
import { InputError } from '../../lib/errors';
import { toJson } from '../../lib/formats/text/output';
import type { DataRow } from '../../lib/formats/text/output';
import { modemOf } from '../../planner/cell/budget';
import { bestLinkMbps, OPTIONS, planAsGiven } from '../../planner/cell/cell';
import type { Cell, Option } from '../../planner/cell/cell';
import { cellBounds } from '../../planner/report/charts';
import { outdoorGrid } from '../../planner/site/grid';
import { cellCsv } from '../../planner/report/files';
import { changeSite } from '../../planner/site/site';
import type { LinkName, Site } from '../../planner/site/site';
import { parseSite } from '../../planner/site/site-file';
import { antennaAt, surveyCell } from '../../planner/cell/survey';
import type { CellSurvey } from '../../planner/cell/survey';
import { coverageRows } from '../../planner/report/text';
import { middleOfMap } from '../../planner/map/features';
import type { Geographic, Point } from '../../planner/map/places';
import { boundsOf, isWithin } from '../../planner/map/polygons';
import type { Bounds } from '../../planner/map/polygons';
import { Skyline } from '../../planner/map/skyline';
import type { Spot } from '../../planner/map/skyline';
import { bytesOf, lastOf, mapOf, textOf } from './files';
import type { Dropped } from './files';
import { PAGE_WORDING } from './wording';

export interface StreetFiles {
  buildings: Dropped;
  users?: Dropped;
}

export interface StreetInput extends StreetFiles {
  origin: Geographic;
  baseStation: Partial<Site['baseStation']>;
  repeater: Partial<Site['repeater']>;
  footprints: Partial<Site['footprints']>;
  /** The user to whom rays are drawn. */
  chosen: Point;
  /** A draft has coarser squares, so that a traced map can follow a drag. */
  isDraft?: boolean;
}

/** What stays as it is while the stations move. */
export interface Street {
  origin: Geographic;
  outlines: number[][][];
  bounds: Bounds;
  /** Open places for the stations and the chosen user to start at. */
  baseStation: Point;
  repeater: Point;
  chosen: Point;
}

export type Dot = Point & { id: string } & Record<Option, number>;

/** The strongest rays of a link in plan, and how many it has in all. */
export interface DrawnLink {
  rays: { gainDb: number; points: Point[] }[];
  count: number;
}

export interface StreetAnswer {
  squares: Dot[];
  spacingM: number;
  users: Dot[];
  mostMbps: number;
  rows: DataRow[];
  boresightsDeg: Record<Option, number[]>;
  backhaul: Cell['backhaul'];
  /** Only where the street is traced. */
  links?: Record<LinkName, DrawnLink>;
  isChosenIndoors: boolean;
  warnings: string[];
}

/** Few enough to follow a drag. */
const SQUARES = 2400;
const DRAFT_SQUARES_ACROSS = 3;
const MOST_DRAWN_RAYS = 12;
const MARGIN_SHARE = 0.25;
const MOST_DOTS = 2000;
const ANYWHERE = { xM: 0, yM: 0, heightM: 1000 };

const namesOf = ({ buildings, users }: StreetFiles): { buildings: string; users?: string } => ({
  buildings: buildings.file.name,
  // Two files from different folders may have one name.
  users: users && (users.file.name === buildings.file.name ? `users-${users.file.name}` : users.file.name),
});

type ReadSite = { site: Site; built: Bounds; warnings: string[] };
const lastSite = lastOf<ReadSite>();

function siteOf(files: StreetFiles, origin: Geographic): Promise<ReadSite> {
  return lastSite([files.buildings.serial, files.users?.serial, origin], async () => {
    const names = namesOf(files);
    const warnings = [] as string[];
    const texts = new Map([[names.buildings, await mapOf(files.buildings, warnings)]]);
    if (files.users) texts.set(names.users!, await textOf(files.users, warnings));
    const json = toJson({ origin, baseStation: ANYWHERE, repeater: ANYWHERE, ...names });
    const text = (name: string): string => texts.get(name)!;
    const site = parseSite('site.json', json, {
      pathOf: (name) => name,
      text,
      map: ({ file }) => text(file),
      keepsWholeMap: true,
    });
    const corners = site.buildings!.flatMap(({ rings }) => rings[0]);
    const [westM, southM, eastM, northM] = boundsOf([[-20, -20], [20, 20], ...corners]);
    const marginM = Math.ceil(MARGIN_SHARE * Math.max(eastM - westM, northM - southM));
    const spacingM = Math.ceil(Math.sqrt(((eastM - westM + 2 * marginM) * (northM - southM + 2 * marginM)) / SQUARES));
    return { site: changeSite(site, { grid: { marginM, spacingM } }), built: boundsOf(corners), warnings };
  });
}

/** Reads the files. With no `origin`, that is the middle of the buildings. */
export async function openStreet(input: StreetFiles & { origin?: Geographic }): Promise<Street> {
  const { buildings } = input;
  const origin = input.origin ?? middleOfMap(buildings.file.name, await mapOf(buildings, []));
  if (!origin)
    throw new InputError(`${buildings.file.name}: it has no buildings; give each as a Polygon or a MultiPolygon`);
  const { site } = await siteOf(input, origin);
  const { spots, spacingM } = outdoorGrid(site, new Skyline(site.buildings!));
  const users = site.users ? surveyCell(site).users : [];
  const bounds = cellBounds([...spots, ...users], spacingM / 2);
  const nearest = (eastM: number): Point => {
    const awayM = ({ xM, yM }: Point): number => Math.hypot(xM - eastM, yM);
    const { xM, yM } = spots.reduce((best, spot) => (awayM(spot) < awayM(best) ? spot : best));
    return { xM, yM };
  };
  const outlines = site.buildings!.flatMap(({ rings }) => rings);
  const [baseStation, repeater, chosen] = [Math.max(-200, 0.8 * bounds[0]), 0, Math.min(60, bounds[2] / 2)].map(
    nearest,
  );
  return { origin, outlines, bounds, baseStation, repeater, chosen };
}

const lastSurveys = { squares: lastOf<CellSurvey>(), users: lastOf<CellSurvey>() };

async function cellsOf(
  input: StreetInput,
): Promise<{ grid: Cell; cell: Cell; survey: CellSurvey; warnings: string[] }> {
  const { origin, baseStation, repeater, footprints, isDraft } = input;
  const { site: read, built, warnings } = await siteOf(input, origin);
  const spacingM = read.grid.spacingM! * (isDraft ? DRAFT_SQUARES_ACROSS : 1);
  const site = changeSite(read, { baseStation, repeater, footprints, grid: { spacingM } });
  // The direct links outlast a move of the repeater, unless it widens the grid or brings other buildings into reach.
  const isAllInReach = Math.max(built[2] - built[0], built[3] - built[1]) + site.grid.marginM < site.tracer.marginM;
  const surveyOf = async (users: Site['users']): Promise<CellSurvey> => {
    const lasts = isAllInReach && isWithin(built, site.repeater, users ? site.grid.marginM : 0);
    const key = [
      input.buildings.serial,
      input.users?.serial,
      origin,
      baseStation,
      footprints,
      spacingM,
      lasts || repeater,
    ];
    const survey = await lastSurveys[users ? 'users' : 'squares'](key, () =>
      surveyCell({ ...site, users }, { wording: PAGE_WORDING }),
    );
    return { ...survey, site: { ...site, users } };
  };
  const survey = await surveyOf(site.users);
  const cell = planAsGiven(survey);
  return { grid: site.users ? planAsGiven(await surveyOf(null)) : cell, cell, survey, warnings };
}

function linksTo(chosen: Point, survey: CellSurvey): StreetAnswer['links'] {
  const { site, spots, baseStation } = survey;
  const { tracer } = survey.model;
  if (!tracer) return undefined;
  const listed = spots.find(({ xM, yM }) => Math.hypot(xM - chosen.xM, yM - chosen.yM) < 0.1);
  const user = listed ?? { ...chosen, heightM: site.user.heightM };
  const repeater = antennaAt(survey, 'repeater', site.repeater).antenna.viewpoint;
  const drawn = (from: Spot, to: Spot): DrawnLink =>
    tracer.trace(from, [to], (rays) => ({
      count: rays.length,
      rays: rays.slice(0, MOST_DRAWN_RAYS).map(({ gainDb, turns }) => ({
        gainDb,
        points: [from, ...turns.map(({ x, y }) => ({ xM: x, yM: y })), to].map(({ xM, yM }) => ({ xM, yM })),
      })),
    }))[0];
  const station = baseStation.viewpoint;
  return { direct: drawn(station, user), access: drawn(repeater, user), backhaul: drawn(station, repeater) };
}

const dotsOf = ({ users }: Cell): Dot[] =>
  users.map((user) => {
    const [none, sr, asr] = OPTIONS.map((option) => bestLinkMbps(user, option));
    return { id: user.id, xM: user.xM, yM: user.yM, none, sr, asr };
  });

export async function planStreet(input: StreetInput): Promise<StreetAnswer> {
  const { grid, cell, survey, warnings } = await cellsOf(input);
  const { site, backhaul } = cell;
  const links = linksTo(input.chosen, survey);
  const undrawn = cell !== grid && cell.users.length > MOST_DOTS;
  return {
    squares: dotsOf(grid),
    spacingM: grid.gridSpacingM!,
    users: cell === grid || undrawn ? [] : dotsOf(cell),
    mostMbps: modemOf(site)(Infinity),
    rows: coverageRows(cell),
    boresightsDeg: { none: [], sr: site.sr.boresightsDeg, asr: site.asr.boresightsDeg },
    backhaul,
    links,
    isChosenIndoors: links?.direct.count === 0 && Boolean(survey.skyline.under(input.chosen)),
    warnings: [
      ...warnings,
      ...cell.warnings,
      ...(undrawn ? [`over ${MOST_DOTS} users are counted, but not drawn`] : []),
    ],
  };
}

/** The site file, the files that it names, and what the page makes of them. */
export async function streetZip(input: StreetInput): Promise<Uint8Array> {
  const { cell } = await cellsOf(input);
  const { origin, baseStation, repeater, footprints } = input;
  const names = namesOf(input);
  const [buildings, users] = [names.buildings, names.users].map((name) => name && `inputs/${name}`);
  const json = {
    format: 'asr-site',
    version: 1,
    origin,
    baseStation,
    repeater,
    footprints,
    grid: cell.site.grid,
    buildings,
    users,
  };
  const encode = (text: string): Uint8Array => new TextEncoder().encode(text);
  return zipSync({
    'site.json': encode(toJson(json)),
    'cell.csv': encode(cellCsv(cell)),
    [buildings!]: await bytesOf(input.buildings),
    ...(input.users && { [users!]: await bytesOf(input.users) }),
  });
}
