// The buildings of a map, and the report on how it was read.
import { percentile, spanOf } from '../../lib/arrays';
import { InputError, naming, quote } from '../../lib/errors';
import { LIMITS } from '../../lib/limits';
import { readFrom, readingsOf, startReading } from '../../lib/reading';
import type { Reading } from '../../lib/reading';
import type { Building } from './buildings';
import { refuseLargeMap } from './conversions';
import type { MapSource } from './conversions';
import { readFeatures } from './features';
import type { MapFeature } from './features';
import { HeightReader, stackedHeightM } from './heights';
import type { HeightRules, Heights } from './heights';
import { withPartsInPlace } from './parts';
import { eastNorthM } from './places';
import type { Geographic } from './places';
import { areaOf, boundsOf } from './polygons';
import type { Bounds, Polygon } from './polygons';
import { expectsParts, first, groundLevelOf, isOpenBelow, kindOf, TagReader } from './tags';
import type { Kind } from './tags';

/** What a site says of how to read its map. */
export interface FootprintRules {
  origin: Geographic | null;
  footprints: HeightRules;
  columns?: Record<string, string>;
  near?: MapSource['near'];
}

/** What a map says of the ground between its buildings. */
export interface Ground {
  /** The box that was downloaded, if the file gives it. */
  downloaded?: Bounds;
  water: Polygon[];
}

const grounds = new WeakMap<Reading, Ground>();

export const groundOf = (buildings: readonly Building[]): Ground =>
  grounds.get(readingsOf(buildings)[0]) ?? { water: [] };

/** What is kept of a feature until the whole file has been seen. */
interface Described extends Heights, Pick<MapFeature, 'polygons' | 'hasBadRing'> {
  name: string;
  kind: Kind;
  isOpenBelow: boolean;
  expectsParts: boolean;
  groundLevel: number;
}

const NOT_TAGGED = 'these are not tagged as buildings, and are left out';
const LEFT_OUT: Partial<Record<Kind, string>> = {
  absent: 'these are demolished or not yet built, and are left out',
  buried: 'these are underground, and are left out',
  'no building': NOT_TAGGED,
  water: NOT_TAGGED,
};

/** More relief than about a storey can open or close a line of sight. */
const MOST_RELIEF_M = 5;

function reliefWarnings(standing: readonly Described[]): string[] {
  const levels = standing.map(({ groundLevel }) => groundLevel).filter(Number.isFinite);
  const [lowest, highest] = spanOf(levels).map((level) => Number(level.toFixed(1)));
  if (!(highest - lowest > MOST_RELIEF_M)) return [];
  return [
    `its buildings stand at elevations from ${lowest} to ${highest}, but the ground is taken as flat, so a slope neither hides nor reveals anyone`,
  ];
}

/** A register that does not say its unit may count in feet, or from the sea. Its small houses show it. */
function unitWarnings(standing: readonly Described[]): string[] {
  const small = standing.filter(({ statedM, polygons }) => statedM && areaOf(polygons) < 200);
  const medianM = percentile(Float64Array.from(small, ({ statedM }) => statedM!).sort(), 50);
  if (small.length < 20 || medianM < 12) return [];
  return [
    `half of its small houses are over ${Math.floor(medianM)} m high; if its heights are in feet, write "buildings": { "file": …, "columns": { "height_ft": "height" } }`,
  ];
}

/** One building for each polygon that stands, in metres about the site's origin. */
export function parseBuildings(file: string, text: string, rules: FootprintRules): Building[] {
  const { origin, footprints, columns, near } = rules;
  if (!origin)
    throw new InputError(`${file}: buildings are placed by latitude and longitude, so give the site an "origin"`);
  const reading = startReading(file, '');
  const tagReader = new TagReader();
  const heightReader = new HeightReader(reading, columns);
  const refuseBeyondLimit = (count: number): void => {
    const fault = `${count} or more buildings are too many; the limit is ${LIMITS.buildings}`;
    if (count > LIMITS.buildings) refuseLargeMap({ file, near }, text.slice(0, 2000), fault);
  };

  const features: Described[] = [];
  let taggedCount = 0;
  let untaggedCount = 0;
  const { format, isOsm, boundsDeg } = readFeatures({ file, near }, text, origin, (feature) => {
    const { number, id, polygons, hasBadRing, altitudesM } = feature;
    const tags = tagReader.tagsOf(feature);
    const heights = heightReader.heightsOf(tags);
    // KML gives a building as its roof, drawn down to the ground.
    const isRoof = tags.get('extrude') === '1' && tags.get('altitudemode') === 'relativeToGround' && altitudesM[1] > 0;
    if (isRoof) heights.statedM ??= altitudesM[1];
    const hasHeight = Boolean(heights.statedM ?? heights.levels);
    const kind = kindOf(tags, hasHeight);
    if (kind === 'outline' || kind === 'part') taggedCount += polygons.length;
    else if (kind === 'untagged') untaggedCount += polygons.length;
    refuseBeyondLimit(taggedCount || untaggedCount);
    if (!hasHeight && polygons.length > 0 && (kind === 'outline' || taggedCount === 0)) heightReader.noteUnknown(tags);
    const element = /^(node|way|relation)\/-?\d+$/.exec(String(id))?.[0];
    const label = first(tags, element ? ['name'] : ['name', 'id', 'osmid', 'osmwayid']);
    const groundLevel = groundLevelOf(tags);
    features.push({
      ...{
        name: `${element ?? `feature ${number}`}${label ? ` ${quote(label)}` : ''}`,
        kind,
        polygons,
        hasBadRing,
        ...heights,
      },
      isOpenBelow: isOpenBelow(tags),
      expectsParts: expectsParts(tags),
      groundLevel: Number.isNaN(groundLevel) && !isRoof ? altitudesM[0] : groundLevel,
    });
  });
  reading.format = format;
  if (features.length > 0) heightReader.checkChosen(tagReader.spellings);

  const namesByFault = new Map<string, string[]>();
  const warnOf = (fault: string, name: string): void =>
    void (namesByFault.get(fault) ?? namesByFault.set(fault, []).get(fault)!).push(name);
  const tagsBuildings = isOsm || taggedCount > 0;
  let otherCount = 0;
  const standing = features.filter(({ name, kind, polygons, hasBadRing, statedM, levels, unread }) => {
    const hasHeight = Boolean(statedM ?? levels ?? unread);
    const isOther = tagsBuildings && (kind === 'other' || (kind === 'untagged' && !hasHeight));
    const fault = LEFT_OUT[kind] ?? (isOther ? NOT_TAGGED : undefined);
    const hasArea = polygons.length > 0 || hasBadRing;
    // Most of what OpenStreetMap holds is no building, and nobody expects it to be.
    if (isOsm && (fault === NOT_TAGGED ? !hasHeight || !hasArea : !hasArea && kind !== 'outline')) otherCount += 1;
    else if (!hasArea) warnOf('these have no polygon, and are left out', name);
    else if (fault) warnOf(fault, name);
    else if (hasBadRing) warnOf('these have a ring that is incomplete or encloses nothing, which is left out', name);
    return !fault && polygons.length > 0;
  });

  const parts = new Set<Building>();
  const drawn = standing.map(({ name, kind, polygons, statedM, levels, roofM }) => {
    const heightM = statedM ?? stackedHeightM({ levels, roofM }, footprints) ?? footprints.defaultHeightM;
    const assumed = !statedM && { assumed: { levels, ...(roofM && { roofM }), heightM } };
    const own = polygons.map((rings): Building => ({ name, heightM, rings, ...assumed }));
    if (kind === 'part') for (const part of own) parts.add(part);
    return own;
  });
  const { buildings, isFilled, heightGivenBy } = withPartsInPlace(drawn.flat(), parts);
  refuseBeyondLimit(buildings.length);

  const counts = { height: 0, levels: 0 };
  const noHeight = `these have no height, and are taken as ${footprints.defaultHeightM} m ("footprints.defaultHeightM")`;
  standing.forEach(({ name, statedM, levels, unread, ...feature }, i) => {
    if (drawn[i].every((building) => isFilled.get(building))) return;
    const hasParts = drawn[i].some((building) => isFilled.has(building));
    if (unread)
      warnOf(
        'these heights or levels are not understood, or are not from 0 to 1,000 m; write them like "12 m" and "4"',
        `${name} has ${quote(unread)}`,
      );
    if (statedM ?? levels) counts[statedM ? 'height' : 'levels'] += 1;
    else if (drawn[i].some((building) => (heightGivenBy.get(building) ?? building).assumed?.levels === null))
      warnOf(noHeight, name);
    if (feature.isOpenBelow)
      warnOf('these are open underneath, like a roof or a bridge, and are taken as solid to the ground', name);
    if (hasParts) warnOf('the parts of these do not fill their outline, so the rest keeps the outline’s height', name);
    else if (feature.expectsParts)
      warnOf(
        'these have parts that the file lacks, and are taken as solid to the top; add its building_part layer',
        name,
      );
  });
  const faults = [...namesByFault].flatMap(([fault, names]) => naming(names, fault, String));
  if (buildings.length === 0 && features.length > 0)
    throw new InputError(`${file}: it has no buildings; ${[...faults, 'give each as a polygon'].join('; ')}`);

  const hasUnit = tagsBuildings || reading.columns.length > 0;
  reading.warnings.push(
    ...(buildings.length === 0 ? ['it has no features, so every link is clear'] : faults),
    ...(namesByFault.has(noHeight) ? heightReader.advice(tagReader.spellings, counts.height + counts.levels > 0) : []),
    ...(hasUnit || !tagReader.spellings.has('height') ? [] : unitWarnings(standing)),
    ...reliefWarnings(standing),
  );
  reading.notes.push(
    `footprints: ${buildings.length}; features with a height: ${counts.height}; with levels alone, of ${footprints.levelHeightM} m each: ${counts.levels}`,
    ...(parts.size > 0 ? [`building parts: ${parts.size}; outlines that give way to them: ${isFilled.size}`] : []),
    ...(otherCount > 0 ? [`elements that are not buildings: ${otherCount}`] : []),
  );
  const corners = [0, 2].map((at) => boundsDeg && { longitudeDeg: boundsDeg[at], latitudeDeg: boundsDeg[at + 1] });
  grounds.set(reading, {
    downloaded: boundsDeg && boundsOf(corners.map((corner) => Object.values(eastNorthM(corner!, origin)))),
    water: features.flatMap(({ kind, polygons }) => (kind === 'water' ? polygons : [])),
  });
  return readFrom(buildings, reading);
}

/** The buildings as their map would be read under other rules. A height that a program has set since is kept. */
export function withHeightRules(buildings: readonly Building[], rules: HeightRules): Building[] {
  const changed = buildings.map((building): Building => {
    const { assumed } = building;
    if (assumed?.heightM !== building.heightM) return { ...building };
    const heightM = stackedHeightM(assumed, rules) ?? rules.defaultHeightM;
    return { ...building, heightM, assumed: { ...assumed, heightM } };
  });
  // The report on the file states both rules.
  const readings = readingsOf(buildings).map((reading) => ({
    ...reading,
    notes: reading.notes.map((text) => text.replace(/(?<=with levels alone, of )\S+/, String(rules.levelHeightM))),
    warnings: reading.warnings.map((text) =>
      text.replace(/(?<=^these have no height, and are taken as )\S+/, String(rules.defaultHeightM)),
    ),
  }));
  if (readings[0]) grounds.set(readings[0], groundOf(buildings));
  return readFrom(changed, ...readings);
}
