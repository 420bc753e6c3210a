// The best hand, direction and tilt of each repeater at one place, by whichever model the site has.
import { range } from '../../lib/arrays';
import type { Path } from '../../lib/radio/channel';
import { backhaulSnr } from '../../lib/radio/link';
import { fromDb, wrapDeg } from '../../lib/radio/units';
import { REPEATERS } from '../../lib/scenario/schema';
import type { RepeaterName } from '../../lib/scenario/schema';
import type { Building } from '../map/buildings';
import { linksFrom, straightRay } from '../survey/links';
import type { Antenna, LinkRays } from '../survey/links';
import { backhaulDirection, modemOf, relayOf } from '../cell/budget';
import type { Orientation } from '../cell/budget';
import { fullScores, lobesOf } from './ray-scoring';
import { buildsOf, byScore, lobeScorer } from './scoring';
import type { Build, Score, Pointing } from './scoring';
import type { Site } from '../site/site';
import { streetModel } from '../cell/survey';
import type { CellSurvey } from '../cell/survey';

export interface Candidate {
  antenna: Antenna;
  backhaul: LinkRays;
}

export interface Turned extends Record<RepeaterName, Orientation & Score> {
  /** How many directions and tilts the backhaul allows. */
  tried: number;
}

type Scored = Pointing & Build & Score;

function pointingsAt(site: Site, backhaul: readonly Path[]): Pointing[] {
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

/**
 * A function that turns both repeaters to their best at a place. With the statistical model or a site's own rays, it
 * scores every orientation. With the tracer it estimates every one, and scores the best few `finalists` in full.
 */
export function turner(survey: CellSurvey): (candidate: Candidate, finalists: number) => Turned {
  const { site, skyline, users, spots, tracer, traced } = survey;
  const builds = buildsOf(site);
  const byLobes = lobeScorer(survey);
  const street = streetModel(site, 'access');
  const all = (pointings: readonly Pointing[]): (Pointing & Build)[] =>
    builds.flatMap((build) => pointings.map((pointing) => ({ ...pointing, ...build })));
  const scored = (wanted: readonly (Pointing & Build)[], scores: readonly Score[]): Scored[] =>
    wanted.map((own, i) => ({ ...own, ...scores[i] }));
  const improvable = range(users.length).filter((user) => users[user].directMbps < modemOf(site)(Infinity));
  // What hid a user from the last place is likely to hide them from the next.
  const blockers = users.map((): Building | undefined => undefined);

  function byFootprints(antenna: Antenna, pointings: readonly Pointing[]): Scored[] {
    const scores = byLobes(pointings, (user) => {
      const blocker = skyline.blocker(antenna.viewpoint ?? antenna, users[user], blockers[user]);
      blockers[user] = blocker ?? blockers[user];
      const direction = straightRay(street, antenna, users[user], !blocker);
      return [{ direction, gain: fromDb(direction.gainDb) }];
    });
    return scored(all(pointings), scores);
  }

  function byTracer(antenna: Antenna, pointings: readonly Pointing[], finalists: number): Scored[] {
    const links = users.map((): Path[] | undefined => undefined);
    // No relayed link is better than its backhaul.
    const mostSnr = Math.max(...pointings.flatMap(({ relay }) => relay.hops.map(backhaulSnr)));
    const helped = improvable.filter(
      (user) => modemOf(site)(mostSnr) > Math.max(users[user].directMbps, site.search.targetMbps),
    );
    if (helped.length > 0)
      linksFrom(
        antenna,
        helped.map((user) => spots[user]),
        { tracer: tracer! },
      ).links.forEach(({ paths }, i) => (links[helped[i]] = paths));
    const estimates = scored(
      all(pointings),
      byLobes(pointings, (user) => lobesOf(site, links[user] ?? [])),
    ).sort(byScore);
    const wanted = REPEATERS.flatMap((name) => estimates.filter((own) => own.name === name).slice(0, finalists));
    return scored(wanted, fullScores(survey, links, wanted));
  }

  return ({ antenna, backhaul }, finalists) => {
    const pointings = pointingsAt(site, backhaul.paths);
    const results = traced
      ? scored(
          all(pointings),
          fullScores(
            survey,
            traced.access.map(({ paths }) => paths),
            all(pointings),
          ),
        )
      : tracer
        ? byTracer(antenna, pointings, finalists)
        : byFootprints(antenna, pointings);
    const [asr, sr] = REPEATERS.map((name) => {
      const { facingAzimuthDeg, downtiltDeg, mirrored, covered, utility } = results
        .filter((own) => own.name === name)
        .reduce((best, next) => (byScore(next, best) < 0 ? next : best));
      return { facingAzimuthDeg, downtiltDeg, mirrored, covered, utility };
    });
    return { asr, sr, tried: pointings.length };
  };
}
