// The search for the best place, direction and tilt of each repeater.
import { range, sum } from '../../lib/arrays';
import { InputError, naming, quote } from '../../lib/errors';
import { progressFrom } from '../../lib/progress';
import type { RunOptions } from '../../lib/progress';
import { wrapDeg } from '../../lib/radio/units';
import { warningsOf } from '../../lib/reading';
import type { Reading } from '../../lib/reading';
import { REPEATERS } from '../../lib/scenario/schema';
import type { RepeaterName } from '../../lib/scenario/schema';
import { geographicOf } from '../map/places';
import type { Geographic } from '../map/places';
import { boresightsOf } from '../cell/budget';
import { planAt, surveyed, withSecondOpinion } from '../cell/cell';
import type { Cell, Option } from '../cell/cell';
import { listedSpots, wallMounts } from '../site/points';
import type { NamedSpot } from '../site/points';
import { byScore } from './scoring';
import { turner } from './turning';
import type { Candidate, Turned } from './turning';
import type { Site } from '../site/site';
import { backhaulsTo, repeaterAt } from '../cell/survey';
import type { CellSurvey } from '../cell/survey';

type Hand = 'left' | 'right' | 'both' | 'ahead';

export function handOf(boresightsDeg: readonly number[]): Hand {
  const [left, right] = [1, -1].map((side) => boresightsDeg.some((deg) => side * wrapDeg(deg) > 0));
  return left ? (right ? 'both' : 'left') : right ? 'right' : 'ahead';
}

/** One place, with the repeater turned and tilted to its best there. */
export type RankedMount = Cell['mount'] &
  Partial<Geographic> & {
    id: string;
    /** The side of the facing direction on which the access panels are. */
    hand: Hand;
    /** Null with rays. */
    clearBackhaul: boolean | null;
    /** The users over `search.targetMbps`. */
    covered: number;
    /** Of the covered users' Mbit/s alone. */
    geometricMeanMbps: number;
  };

export interface Placed {
  /** Every place, the best first. Places that tie keep their order. */
  ranked: RankedMount[];
  /** The best and its runners-up. Along walls, those within two steps of a better one are passed over. */
  shortlist: RankedMount[];
  /** With the repeater at the best. */
  cell: Cell;
}

export interface Placement extends Record<RepeaterName, Placed> {
  among: 'mounts' | 'walls' | 'traced place';
  /** Combinations of place, direction and tilt, for each repeater and each of its hands. */
  tried: number;
  readings: Reading[];
  warnings: string[];
}

/** The cell that shows an option: as it is given, or with that repeater at its best. Either shows no repeater alike. */
export const cellWith = (result: Cell | Placement, option: Option): Cell =>
  'summary' in result ? result : result[option === 'none' ? 'sr' : option].cell;

/** One cell in which each repeater is at its own best mount, for a site that gives the repeater no position. */
export function cellAtBest({ asr: { cell }, sr: { cell: other }, warnings }: Placement): Cell {
  const keys = ['snrDb', 'linkMbps', 'route', 'sharedMbps', 'limit', 'panel', 'beam'] as const;
  const users = cell.users.map((user, i) => ({
    ...user,
    ...Object.fromEntries(keys.map((key) => [key, { ...user[key], sr: other.users[i][key].sr }])),
  }));
  return {
    ...cell,
    srMount: other.mount,
    summary: { ...cell.summary, sr: other.summary.sr },
    ...(cell.statistical && { statistical: { ...cell.statistical, sr: other.statistical!.sr } }),
    users,
    warnings: cell.warnings.filter((text) => !warnings.includes(atBest('asr', text))),
  };
}

const atBest = (name: string, warning: string): string => `at the ${name.toUpperCase()}’s best mount, ${warning}`;

function placesOf({
  site,
  skyline,
}: CellSurvey): { places: NamedSpot[] } & Pick<Placement, 'among' | 'readings' | 'warnings'> {
  const { xM, yM, heightM } = site.repeater;
  if (site.rays) {
    if (site.mounts)
      throw new InputError('rays hold only for the place that they were traced from; leave out "mounts" or "rays"');
    return { places: [{ id: 'as traced', xM, yM, heightM }], among: 'traced place', readings: [], warnings: [] };
  }
  if (!site.mounts) {
    const places = wallMounts(site, skyline);
    if (places.length > 0) return { places, among: 'walls', readings: [], warnings: [] };
    throw new InputError(
      'no wall is within "search.wallRadiusM" of the repeater, and within any "area"; raise it, or list some "mounts"',
    );
  }
  const { spots: listed, readings } = listedSpots(site, site.mounts, heightM);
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

function shortlistOf(ranked: readonly RankedMount[], count: number, apartM: number): RankedMount[] {
  const kept: RankedMount[] = [];
  for (const mount of ranked) {
    if (kept.length < count && kept.every(({ xM, yM }) => Math.hypot(xM - mount.xM, yM - mount.yM) >= apartM))
      kept.push(mount);
  }
  return kept;
}

export type Candidates = Pick<Placement, 'among' | 'readings' | 'warnings'> & {
  candidates: (Candidate & { place: NamedSpot })[];
};

/** The places to try, each with its backhaul. */
export function candidatesOf(survey: CellSurvey): Candidates {
  const { site, skyline } = survey;
  const { places, ...about } = placesOf(survey);
  const antennas = places.map((place) =>
    repeaterAt(site, place, skyline.mount(place, site.footprints.mountToleranceM)),
  );
  const candidates = backhaulsTo(survey, antennas)
    .map((backhaul, i) => ({ place: places[i], antenna: antennas[i], backhaul }))
    .filter(({ backhaul }) => backhaul.clear !== false || !site.search.clearBackhaulOnly);
  if (candidates.length === 0)
    throw new InputError('no place has a clear backhaul; try higher ones, or turn "search.clearBackhaulOnly" off');
  return { ...about, candidates };
}

/** With the tracer, this many of each repeater's best places get a second look, with `search.finalists` orientations. */
const CONTENDERS = 10;

function mountWarnings({ site, warnings }: CellSurvey, name: RepeaterName, cell: Cell): string[] {
  const own = cell.warnings.slice(warnings.length);
  if (cell.summary[name].relayed === 0) own.push('nobody takes the repeater, so no mount is any better than another');
  if (cell.backhaul.lineOfSight === false) {
    const risk =
      site.footprints.model === 'traced' ? 'a ray that bare walls reflect or diffract' : 'a statistical loss';
    own.push(`the backhaul is blocked, so every relayed user rests on ${risk}; "search.clearBackhaulOnly" avoids that`);
  }
  return own.map((text) => atBest(name, text));
}

/** Ranks the places, given a first look at each. A few traced places need none, since they all get the second. */
export function placementOf(
  survey: CellSurvey,
  found: Candidates,
  firstLooks: readonly Turned[] | undefined,
): Placement {
  const { site } = survey;
  const { candidates, among, readings, warnings } = found;
  const turned = [...(firstLooks ?? [])];
  const order = (name: RepeaterName): number[] =>
    range(candidates.length).sort((a, b) => byScore(turned[a][name], turned[b][name]));
  if (survey.tracer) {
    const contenders = firstLooks
      ? REPEATERS.flatMap((name) => order(name).slice(0, CONTENDERS))
      : range(candidates.length);
    const turn = turner(survey);
    for (const i of new Set(contenders)) turned[i] = turn(candidates[i], site.search.finalists);
  }
  const [asr, sr] = REPEATERS.map((name): Placed => {
    const ranked = order(name).map((i): RankedMount => {
      const { place, backhaul } = candidates[i];
      const { utility, ...best } = turned[i][name];
      return {
        ...{ ...place, ...best, clearBackhaul: backhaul.clear },
        hand: handOf(boresightsOf(site, name, best.mirrored)),
        ...(site.origin && geographicOf(place, site.origin)),
        geometricMeanMbps: best.covered && Math.exp(utility / best.covered),
      };
    });
    const { xM, yM, heightM, facingAzimuthDeg, downtiltDeg, mirrored } = ranked[0];
    const best = planAt(survey, { xM, yM, heightM, facingAzimuthDeg, downtiltDeg, mirrored });
    const cell = withSecondOpinion(survey, best);
    const apartM = among === 'walls' ? 2 * site.search.wallSpacingM : 0;
    return { ranked, shortlist: shortlistOf(ranked, 1 + site.search.runnersUp, apartM), cell };
  });
  const own = REPEATERS.flatMap((name) => mountWarnings(survey, name, { asr, sr }[name].cell));
  return { among, tried: sum(turned.map(({ tried }) => tried)), asr, sr, readings, warnings: [...warnings, ...own] };
}

export function searchSurvey(
  survey: CellSurvey,
  advance: (fraction: number) => void,
  found = candidatesOf(survey),
): Placement {
  const { candidates } = found;
  advance(0);
  if (survey.tracer && candidates.length <= CONTENDERS) return placementOf(survey, found, undefined);
  const turn = turner(survey);
  const firstLooks = candidates.map((candidate, done) => {
    advance(done / candidates.length);
    return turn(candidate, 1);
  });
  return placementOf(survey, found, firstLooks);
}

/**
 * Tries both hands and every direction and tilt of `site.search` at each of the site's mounts, or else along its walls;
 * with a site's own rays, at the one place that they were traced from. The best covers the most users, and then has the
 * largest geometric mean of their Mbit/s, which is the proportional-fair choice.
 */
export function placeRepeater(site: Site, options: RunOptions = {}): Placement {
  const advance = progressFrom(options);
  return surveyed(
    site,
    (survey) => searchSurvey(survey, advance),
    () => advance(0),
  );
}
