// Reads a site file, and the files that it names.
import { z } from 'zod';
import { InputError, quote, within } from '../../lib/errors';
import { parseJsonObject } from '../../lib/formats/text/json';
import type { JsonObject } from '../../lib/formats/text/json';
import { checkVersion } from '../../lib/formats/version';
import { isRecord, validated, withoutUndefined } from '../../lib/scenario/change';
import type { Scenario } from '../../lib/scenario/schema';
import type { UserChoices } from '../inputs/choices';
import { parseDeepMimo } from '../inputs/deepmimo';
import type { Folder, ScenarioLink } from '../inputs/deepmimo';
import { parseDeepMimoCell } from '../inputs/deepmimo-cell';
import { parsePattern } from '../inputs/pattern/pattern';
import { cleanId } from '../inputs/site-user';
import type { SiteUser, TracedUser } from '../inputs/site-user';
import { parseLinkRays, parseUsers } from '../inputs/users';
import type { MapSource } from '../map/conversions';
import { parseArea } from '../map/features';
import { parseBuildings } from '../map/footprints';
import { geographicOf } from '../map/places';
import { SITE_VERSION, USUAL_RADIUS_M } from './schema';
import { changeSite, LINKS } from './site';
import type { LinkName, Site, SiteChanges } from './site';
import {
  corners,
  fileName,
  patternFile,
  points,
  scenarioFolder,
  tableFile,
  usersFile,
  withinSite,
} from './site-format';
import { changedStation } from './stations';

/** How the files that a site names are found and opened. */
export interface SiteFolder {
  /** The path of a name in the site's file. */
  pathOf: (name: string) => string;
  text: (path: string) => string;
  /** As `text`, for a map. One that is not text is refused with the command that converts it. */
  map: (source: MapSource) => string;
  /** The base station is yet to be placed, so a conversion must keep the whole map. */
  keepsWholeMap?: boolean;
  /** Undefined where the path is a plain file. */
  folder?: (path: string) => Folder | undefined;
}

const FILE_KEYS = ['users', 'buildings', 'mounts', 'pattern'];

function merged(json: JsonObject, changes: JsonObject): JsonObject {
  const groups = Object.entries(changes).flatMap(([key, value]) => {
    // A choice for a file, such as its columns, goes with the name that the site has.
    const base = FILE_KEYS.includes(key) && typeof json[key] === 'string' ? { file: json[key] } : json[key];
    if (!isRecord(base) || !isRecord(value) || key === 'rays') return value === undefined ? [] : [[key, value]];
    const given = withoutUndefined(value);
    if (key === 'baseStation' || key === 'repeater') return [[key, changedStation(key, base, given)]];
    // New beams replace any choice among the old.
    const replaced = Array.isArray(given.codebook) ? ['maxLevel', 'beams', 'ownBeams'] : [];
    const kept = Object.entries(base).filter(([name]) => !replaced.includes(name));
    return [[key, { ...Object.fromEntries(kept), ...given }]];
  });
  const replacesPattern = isRecord(changes.element) && changes.element.table !== undefined;
  return { ...json, ...(replacesPattern && { pattern: null }), ...Object.fromEntries(groups) };
}

type FileKey = 'users' | 'buildings' | 'rays' | 'mounts' | 'area' | 'pattern';

/** What a site's file may say, and so what may change as it is loaded. */
export type SiteFileChanges = Omit<SiteChanges, FileKey> & { [Key in FileKey]?: string | object | null };

/** Version 2 differs from version 1, and from a program's site, in these defaults alone. */
function withDefaults(parameters: JsonObject, hasArea: boolean): JsonObject {
  const defaults = { grid: { radiusM: hasArea ? null : USUAL_RADIUS_M }, footprints: { model: 'traced' } };
  const groups = Object.entries(defaults).map(([name, values]) => {
    const { [name]: given = {} } = parameters;
    return [name, isRecord(given) ? { ...values, ...withoutUndefined(given) } : given];
  });
  return { ...parameters, ...Object.fromEntries(groups) };
}

/** A map is converted for this much more than the cell, since what stands outside can still block or reflect. */
const MAP_MARGIN_M = 700;

function mapNear({ origin, baseStation, grid }: Site): MapSource['near'] {
  const reachM = (grid.radiusM ?? USUAL_RADIUS_M) + MAP_MARGIN_M;
  return origin ? { centre: geographicOf(baseStation, origin), reachM } : undefined;
}

/** A site file, with `changes` made to it before the files that it names are read. */
export function parseSite(file: string, text: string, folder: SiteFolder, changes: SiteFileChanges = {}): Site {
  const written = parseJsonObject(file, text);
  const { $schema: _schema, description: _description, ...json } = within(file, () => merged(written, changes));
  const { format = 'asr-site', version = 1, users, buildings, rays, mounts, area, pattern, ...parameters } = json;
  const files = [file];
  const check = <T>(schema: z.ZodType<T>, value: unknown, key: string): T =>
    within(file, () => validated(schema, value, [], key));
  /** Reads the file of one entry, which is a name or an object with `file` and choices. */
  const read = <Entry extends { file: string }, T>(
    key: string,
    schema: z.ZodType<Entry>,
    entry: unknown,
    reader: (path: string, choices: Omit<Entry, 'file'>) => T,
  ): T | null => {
    if (entry === undefined || entry === null) return null;
    const { file: name, ...choices } = check(
      schema,
      isRecord(entry) ? entry : { file: check(fileName, entry, key) },
      key,
    );
    files.push(folder.pathOf(name));
    return withinSite(`${file}, "${key}"`, () => reader(files.at(-1)!, choices));
  };

  const site = within(file, () => {
    if (format !== 'asr-site' || 'type' in json || 'preset' in json)
      throw new InputError(
        `this is ${quote(String(json.format ?? json.type ?? 'a scenario'))}, not a site; name a file with "format": "asr-site"`,
      );
    checkVersion(version, SITE_VERSION);
    return changeSite(null, version === 1 ? parameters : withDefaults(parameters, Boolean(area)));
  });
  const { baseStation, repeater } = site;
  const readScenario = (path: string, choices: UserChoices, link: ScenarioLink): TracedUser[] | undefined => {
    const scenario = folder.folder?.(path);
    return scenario && parseDeepMimo(scenario, choices, link);
  };
  const readPoints = (key: string, entry: unknown): SiteUser[] | null =>
    Array.isArray(entry)
      ? check(points, entry, key).map((point) => ({ ...point, id: cleanId(point.id) }))
      : read(
          key,
          usersFile,
          entry,
          (path, choices) =>
            readScenario(path, choices, { from: baseStation }) ?? parseUsers(path, folder.text(path), choices),
        );
  const readRays = (link: LinkName): TracedUser[] => {
    const entries = z.strictObject(Object.fromEntries(LINKS.map((link) => [link, z.unknown().optional()])));
    const ends = { from: link === 'access' ? repeater : baseStation, ...(link === 'backhaul' && { to: repeater }) };
    const traced = read(
      `rays.${link}`,
      usersFile,
      check(entries, rays, 'rays')[link],
      (path, choices) =>
        readScenario(path, choices, ends) ?? parseLinkRays(path, folder.text(path), choices, link === 'backhaul'),
    );
    if (!traced)
      throw new InputError(`${file}: "rays.${link}" is missing; name the rays of all three links, or of none`);
    return traced;
  };
  if (rays && site.awaitsSearch)
    throw new InputError(`${file}: rays hold for one position of the repeater; give it in "repeater"`);
  const isOneFolder = typeof rays === 'string' || (isRecord(rays) && 'file' in rays);
  const scenario = read('rays', scenarioFolder, isOneFolder ? rays : null, (path, choices) => {
    const found = folder.folder?.(path);
    if (found) return parseDeepMimoCell(found, site, choices);
    throw new InputError(
      `${path} is one file; name a DeepMIMO scenario’s folder, or a file for each of the three links`,
    );
  });
  const table: Scenario['element']['table'] = read('pattern', patternFile, pattern, (path, choices) =>
    parsePattern(path, folder.text(path), choices),
  );
  const near = folder.keepsWholeMap ? undefined : mapNear(site);
  const contents = {
    users: readPoints('users', users) ?? scenario?.users,
    mounts: readPoints('mounts', mounts),
    buildings: read('buildings', tableFile, buildings, (path, { columns }) =>
      parseBuildings(path, folder.map({ file: path, near }), { ...site, columns, near }),
    ),
    area: Array.isArray(area)
      ? check(corners, area, 'area')
      : read('area', tableFile.pick({ file: true }), area, (path) =>
          parseArea(path, folder.map({ file: path }), site.origin),
        ),
    rays:
      scenario?.rays ??
      (rays === undefined || rays === null
        ? null
        : { access: readRays('access'), direct: readRays('direct'), backhaul: readRays('backhaul') }),
  };
  return within(file, () => changeSite({ ...site, files }, { ...contents, element: { table: table ?? undefined } }));
}
