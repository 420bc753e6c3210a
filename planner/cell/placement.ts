// The search for the best place, direction and tilt of each repeater.
import { range } from '../../lib/arrays';
import { InputError, naming, quote } from '../../lib/errors';
import { progressFrom } from '../../lib/progress';
import type { RunOptions } from '../../lib/progress';
import type { Path } from '../../lib/radio/channel';
import { wrapDeg } from '../../lib/radio/units';
import { warningsOf } from '../../lib/reading';
import type { Reading } from '../../lib/reading';
import { REPEATERS } from '../../lib/scenario/schema';
import type { RepeaterName } from '../../lib/scenario/schema';
import { geographicOf } from '../map/places';
import type { Geographic } from '../map/places';
import { backhaulDirection, boresightsOf, relayOf } from './budget';
import { bestLinkMbps, planAt, surveyed } from './cell';
import type { Cell, Option } from './cell';
import { listedSpots, wallMounts } from './points';
import type { NamedSpot } from './points';
import { buildsOf, byScore, footprintScorer, scoreOf } from './scoring';
import type { Score, Scorer, Trial } from './scoring';
import type { Site } from './site';
import { backhaulTo, repeaterAt } from './survey';
import type { CellSurvey } from './survey';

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
  const users = cell.users.map((user, i) => {
    const keys = ['snrDb', 'linkMbps', 'route', 'sharedMbps', 'limit', 'panel', 'beam'] as const;
    return { ...user, ...Object.fromEntries(keys.map((key) => [key, { ...user[key], sr: other.users[i][key].sr }])) };
  });
  const general = cell.warnings.filter((text) => !warnings.includes(atBest('asr', text)));
  return {
    ...cell,
    srMount: other.mount,
    summary: { ...cell.summary, sr: other.summary.sr },
    users,
    warnings: general,
  };
}

const atBest = (name: string, warning: string): string => `at the ${name.toUpperCase()}’s best mount, ${warning}`;

function trialsAt(site: Site, backhaul: readonly Path[]): Trial[] {
  const { stepDeg, downtiltsDeg, maxBackhaulAngleDeg } = site.search;
  const fromDeg = backhaulDirection(backhaul)?.azimuthDeg;
  const offDeg = (facingDeg: number): number => Math.abs(wrapDeg((fromDeg ?? facingDeg + 180) - facingDeg - 180));
  return range(Math.ceil(360 / stepDeg))
    .map((step) => wrapDeg(step * stepDeg))
    .filter((facingDeg) => offDeg(facingDeg) <= Math.max(maxBackhaulAngleDeg, stepDeg / 2) + 1e-9)
    .sort((a, b) => offDeg(a) - offDeg(b))
    .flatMap((facingAzimuthDeg) => {
      const relay = relayOf(site, backhaul, facingAzimuthDeg);
      return downtiltsDeg.map((downtiltDeg) => ({ facingAzimuthDeg, downtiltDeg, relay }));
    });
}

/** Rays allow no short cut, so each orientation is planned in full. */
const tracedScorer =
  (survey: CellSurvey, advance: (fraction: number) => void): Scorer =>
  (_repeater, trials) => {
    const builds = buildsOf(survey.site);
    const scores = trials.map(({ facingAzimuthDeg, downtiltDeg }, i) => {
      advance(i / trials.length);
      const cells = new Map<boolean, Cell>();
      return builds.map(({ name, mirrored }) => {
        if (!cells.has(mirrored)) cells.set(mirrored, planAt(survey, { facingAzimuthDeg, downtiltDeg, mirrored }));
        const links = cells.get(mirrored)!.users.map((user) => bestLinkMbps(user, name));
        return scoreOf(links, survey.site.search.targetMbps);
      });
    });
    return builds.map((_, build) => scores.map((own) => own[build]));
  };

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

/**
 * Tries both hands and every direction and tilt of `site.search` at each of the site's mounts, or else along its walls; with rays, at
 * the one place that they were traced from. The best covers the most users, and then has the largest geometric mean of
 * their Mbit/s, which is the proportional-fair choice.
 */
export function placeRepeater(site: Site, options: RunOptions = {}): Placement {
  const advance = progressFrom(options);
  return surveyed(site, (survey) => {
    const { places, among, readings, warnings } = placesOf(survey);
    const score = site.rays ? tracedScorer(survey, advance) : footprintScorer(survey);
    const found: Record<RepeaterName, (NamedSpot & Trial & Score & Pick<RankedMount, 'clearBackhaul' | 'mirrored'>)[]> =
      {
        asr: [],
        sr: [],
      };
    const builds = buildsOf(site);
    let tried = 0;
    places.forEach((place, done) => {
      advance(done / places.length);
      const repeater = repeaterAt(site, place, survey.skyline.mount(place, site.footprints.mountToleranceM));
      const { clear, paths } = backhaulTo(survey, repeater);
      if (clear === false && site.search.clearBackhaulOnly) return;
      const trials = trialsAt(site, paths);
      const scores = score(repeater, trials);
      tried += trials.length;
      for (const name of REPEATERS) {
        const best = builds
          .flatMap(({ name: own, mirrored }, build) =>
            own === name ? scores[build].map((score, i) => ({ score, i, mirrored })) : [],
          )
          .reduce((best, next) => (byScore(next.score, best.score) < 0 ? next : best));
        found[name].push({ ...place, ...trials[best.i], ...best.score, mirrored: best.mirrored, clearBackhaul: clear });
      }
    });
    if (tried === 0)
      throw new InputError('no place has a clear backhaul; try higher ones, or turn "search.clearBackhaulOnly" off');
    const [asr, sr] = REPEATERS.map((name): Placed => {
      const ranked = found[name].sort(byScore).map(({ relay: _relay, utility, ...mount }) => ({
        ...mount,
        hand: handOf(boresightsOf(site, name, mount.mirrored)),
        ...(site.origin && geographicOf(mount, site.origin)),
        geometricMeanMbps: mount.covered && Math.exp(utility / mount.covered),
      }));
      const { xM, yM, heightM, facingAzimuthDeg, downtiltDeg, mirrored } = ranked[0];
      const cell = planAt(survey, { xM, yM, heightM, facingAzimuthDeg, downtiltDeg, mirrored });
      const apartM = among === 'walls' ? 2 * site.search.wallSpacingM : 0;
      return { ranked, shortlist: shortlistOf(ranked, 1 + site.search.runnersUp, apartM), cell };
    });
    for (const [name, { cell }] of Object.entries({ asr, sr })) {
      const own = cell.warnings.slice(survey.warnings.length);
      if (cell.summary[name as RepeaterName].relayed === 0)
        own.push('nobody takes the repeater, so no mount is any better than another');
      if (cell.backhaul.lineOfSight === false)
        own.push(
          'the backhaul is blocked, so every relayed user rests on a statistical loss; "search.clearBackhaulOnly" avoids that',
        );
      warnings.push(...own.map((text) => atBest(name, text)));
    }
    return { among, tried, asr, sr, readings, warnings };
  });
}
