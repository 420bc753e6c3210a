// The search for the best place, direction and tilt of each repeater.
import { range, sum } from '../../lib/arrays';
import { progressFrom } from '../../lib/progress';
import type { Advance, RunOptions } from '../../lib/progress';
import { wrapDeg } from '../../lib/radio/units';
import { REPEATERS } from '../../lib/scenario/schema';
import type { RepeaterName } from '../../lib/scenario/schema';
import { boresightsOf } from '../cell/budget';
import { cellOf, mountRepeater, surveyed, withSecondOpinion } from '../cell/cell';
import type { Cell, Option } from '../cell/cell';
import type { CellSurvey } from '../cell/survey';
import { geographicOf } from '../map/places';
import type { Geographic } from '../map/places';
import type { Site } from '../site/site';
import { candidatesOf } from './places';
import type { Candidates, PlacesReport } from './places';
import { byScore } from './scoring';
import { turner } from './turning';
import type { Turned } from './turning';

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

export interface Placement extends Record<RepeaterName, Placed>, PlacesReport {
  /** Combinations of place, direction and tilt, for each repeater and each of its hands. */
  tried: number;
}

/** The cell that shows an option: as it is given, or with that repeater at its best. Either shows no repeater alike. */
export const cellWith = (result: Cell | Placement, option: Option): Cell =>
  'summary' in result ? result : result[option === 'none' ? 'sr' : option].cell;

/**
 * One cell in which each repeater is at its own best mount, for a site that gives the repeater no position.
 * The warnings about those mounts are the placement's.
 */
export function cellAtBest({ warnings }: CellSurvey, { asr: { cell }, sr: { cell: other } }: Placement): Cell {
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
    warnings,
  };
}

function shortlistOf(ranked: readonly RankedMount[], count: number, apartM: number): RankedMount[] {
  const kept: RankedMount[] = [];
  for (const mount of ranked) {
    if (kept.length < count && kept.every(({ xM, yM }) => Math.hypot(xM - mount.xM, yM - mount.yM) >= apartM))
      kept.push(mount);
  }
  return kept;
}

/** Where the first look is an estimate, this many of each repeater's best places get a second, with `search.finalists` orientations. */
const CONTENDERS = 10;

/** The cell with one repeater at its best mount, and the doubts about that mount. */
function planAtBest(survey: CellSurvey, name: RepeaterName, best: RankedMount): { cell: Cell; warnings: string[] } {
  const { xM, yM, heightM, facingAzimuthDeg, downtiltDeg, mirrored } = best;
  const mounted = mountRepeater(survey, { xM, yM, heightM, facingAzimuthDeg, downtiltDeg, mirrored });
  const cell = withSecondOpinion(survey, cellOf(survey, mounted));
  const doubts = [...mounted.warnings];
  if (cell.summary[name].relayed === 0)
    doubts.push('nobody takes the repeater, so no mount is any better than another');
  if (cell.backhaul.lineOfSight === false)
    doubts.push(
      `the backhaul is blocked, so every relayed user rests on ${survey.model.blockedLink}; "search.clearBackhaulOnly" avoids that`,
    );
  return { cell, warnings: doubts.map((text) => `at the ${name.toUpperCase()}’s best mount, ${text}`) };
}

function rankedMount(
  site: Site,
  name: RepeaterName,
  candidate: Candidates['candidates'][number],
  turned: Turned,
): RankedMount {
  const { place, backhaul } = candidate;
  const { utility, ...best } = turned[name];
  return {
    ...place,
    ...best,
    clearBackhaul: backhaul.clear,
    hand: handOf(boresightsOf(site, name, best.mirrored)),
    ...(site.origin && geographicOf(place, site.origin)),
    geometricMeanMbps: best.covered && Math.exp(utility / best.covered),
  };
}

/** Ranks the places, given a first look at each. A few traced places need none, since they all get the second. */
export function placementOf(
  survey: CellSurvey,
  found: Candidates,
  firstLooks: readonly Turned[] | undefined,
): Placement {
  const { site } = survey;
  const { candidates, among, readings } = found;
  const turned = [...(firstLooks ?? [])];
  const order = (name: RepeaterName): number[] =>
    range(candidates.length).sort((a, b) => byScore(turned[a][name], turned[b][name]));
  if (survey.model.isCostly) {
    const contenders = firstLooks
      ? REPEATERS.flatMap((name) => order(name).slice(0, CONTENDERS))
      : range(candidates.length);
    const turn = turner(survey);
    for (const i of new Set(contenders)) turned[i] = turn(candidates[i], site.search.finalists);
  }
  const warnings = [...found.warnings];
  const [asr, sr] = REPEATERS.map((name): Placed => {
    const ranked = order(name).map((i) => rankedMount(site, name, candidates[i], turned[i]));
    const best = planAtBest(survey, name, ranked[0]);
    warnings.push(...best.warnings);
    const apartM = among === 'walls' ? 2 * site.search.wallSpacingM : 0;
    return { ranked, shortlist: shortlistOf(ranked, 1 + site.search.runnersUp, apartM), cell: best.cell };
  });
  return { among, tried: sum(turned.map(({ tried }) => tried)), asr, sr, readings, warnings };
}

export function searchSurvey(survey: CellSurvey, advance: Advance, found = candidatesOf(survey)): Placement {
  const { candidates } = found;
  advance(0);
  if (survey.model.isCostly && candidates.length <= CONTENDERS) return placementOf(survey, found, undefined);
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
