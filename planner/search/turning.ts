// The best hand, direction and tilt of each repeater at one place, by whichever model the site has.
import { range } from '../../lib/arrays';
import type { Path } from '../../lib/radio/channel';
import { backhaulSnr } from '../../lib/radio/link';
import { fromDb, wrapDeg } from '../../lib/radio/units';
import { REPEATERS } from '../../lib/scenario/schema';
import type { RepeaterName } from '../../lib/scenario/schema';
import type { Antenna, LinkRays, PlaceScorer } from '../cell/link-model';
import { backhaulDirection, modemOf, relayOf } from '../cell/budget';
import type { Orientation } from '../cell/budget';
import { fullScores, lobesOf } from './ray-scoring';
import { buildsOf, byScore, lobeScorer } from './scoring';
import type { Build, Score, Pointing } from './scoring';
import type { Site } from '../site/site';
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

const withScores = (orientations: readonly (Pointing & Build)[], scores: readonly Score[]): Scored[] =>
  orientations.map((own, i) => ({ ...own, ...scores[i] }));

function bestOf(results: readonly Scored[], name: RepeaterName): Orientation & Score {
  const { facingAzimuthDeg, downtiltDeg, mirrored, covered, utility } = results
    .filter((own) => own.name === name)
    .reduce((best, next) => (byScore(next, best) < 0 ? next : best));
  return { facingAzimuthDeg, downtiltDeg, mirrored, covered, utility };
}

/** A function that turns both repeaters to their best at a place. A model that estimates scores its best `finalists` in full. */
export function turner(survey: CellSurvey): (candidate: Candidate, finalists: number) => Turned {
  const { site, model, users } = survey;
  const builds = buildsOf(site);
  const byLobes = lobeScorer(survey);
  const mbpsAt = modemOf(site);

  /** No relayed link is better than its backhaul. */
  function mightGain(pointings: readonly Pointing[]): number[] {
    const mostMbps = mbpsAt(Math.max(...pointings.flatMap(({ relay }) => relay.hops.map(backhaulSnr))));
    return range(users.length).filter((user) => mostMbps > Math.max(users[user].directMbps, site.search.targetMbps));
  }

  function scorerOf(pointings: readonly Pointing[], finalists: number): PlaceScorer<Scored[]> {
    const all = builds.flatMap((build) => pointings.map((pointing) => ({ ...pointing, ...build })));
    return {
      byOneRay(rayTo) {
        const scores = byLobes(pointings, (user) => {
          const ray = rayTo(user);
          return [{ direction: ray, gain: fromDb(ray.gainDb) }];
        });
        return withScores(all, scores);
      },
      inFull: (paths) => withScores(all, fullScores(survey, paths, all)),
      byFinalists(pathsTo) {
        const links = users.map((): Path[] => []);
        const helped = mightGain(pointings);
        if (helped.length > 0) pathsTo(helped).forEach((paths, i) => (links[helped[i]] = paths));
        const estimates = byLobes(pointings, (user) => lobesOf(site, links[user]));
        const ranked = withScores(all, estimates).sort(byScore);
        const best = REPEATERS.flatMap((name) => ranked.filter((own) => own.name === name).slice(0, finalists));
        return withScores(best, fullScores(survey, links, best));
      },
    };
  }

  return ({ antenna, backhaul }, finalists) => {
    const pointings = pointingsAt(site, backhaul.paths);
    const results = model.scorePlace(antenna, scorerOf(pointings, finalists));
    return { asr: bestOf(results, 'asr'), sr: bestOf(results, 'sr'), tried: pointings.length };
  };
}
