// The objective of a placement, and a fast way to work it out among footprints, for every orientation at one place.
import { sum } from '../../lib/arrays';
import { backhaulSnr, linkSnr } from '../../lib/radio/link';
import { fromDb, toDb, toRadians, wrapDeg } from '../../lib/radio/units';
import { REPEATERS } from '../../lib/scenario/schema';
import type { RepeaterName } from '../../lib/scenario/schema';
import type { Building } from '../map/buildings';
import { isOwnMirrorImage } from '../plan/mounting';
import { straightRay } from '../survey/links';
import type { Antenna } from '../survey/links';
import { boresightsOf, modemOf } from './budget';
import type { Orientation, Relay } from './budget';
import { beamEnvelope, reachOfElement } from './envelope';
import { columnGain, PanelFrame, unitVector } from './panel';
import type { Site } from './site';
import { streetModel } from './survey';
import type { CellSurvey } from './survey';

/** More users covered is better; among equals, a larger sum of the logarithms of their Mbit/s alone. */
export interface Score {
  covered: number;
  utility: number;
}

export function scoreOf(linksMbps: readonly number[], targetMbps: number): Score {
  const covered = linksMbps.filter((mbps) => mbps > targetMbps);
  return { covered: covered.length, utility: sum(covered.map(Math.log)) };
}

/** Negative where `a` is the better. Rounding does not break a tie. */
export function byScore(a: Score, b: Score): number {
  const more = b.utility - a.utility;
  return b.covered - a.covered || (Math.abs(more) > 1e-11 * Math.abs(a.utility) ? more : 0);
}

export type Trial = Omit<Orientation, 'mirrored'> & { relay: Relay };

/** A repeater, left-handed or right-handed. */
export interface Build {
  name: RepeaterName;
  mirrored: boolean;
}

/** Each repeater as the site has it, and then mirrored, unless that is the same repeater. */
export function buildsOf(site: Site): Build[] {
  const { mirrored } = site.repeater;
  return REPEATERS.flatMap((name) => {
    const hasTwoHands = site.search.bothHands && !isOwnMirrorImage(site[name].boresightsDeg);
    return [{ name, mirrored }, ...(hasTwoHands ? [{ name, mirrored: !mirrored }] : [])];
  });
}

/** The score of each trial, for each of `buildsOf`. */
export type Scorer = (repeater: Antenna, trials: readonly Trial[]) => Score[][];

/**
 * It gives the scores of the plain model, and saves work in three ways. It starts from the cell with no repeater, and
 * passes over a user wherever even the peak of the array could not beat their direct link. Orientations share the panels
 * that point the same way. And with one ray, the best beam is read from the codebook's envelope.
 */
export function footprintScorer({ site, skyline, users, panels }: CellSurvey): Scorer {
  const { element, repeater, throughput } = site;
  const { targetMbps } = site.search;
  const [mbpsAt, street] = [modemOf(site), streetModel(site, 'access')];
  const alone = scoreOf(
    users.map(({ directMbps }) => directMbps),
    targetMbps,
  );
  const improvable = users.filter(({ directSnr }) => directSnr! < fromDb(throughput.maxSnrDb));
  // What hid a user from the last place is likely to hide them from the next.
  const blockers = new Array<Building | undefined>(improvable.length).fill(undefined);
  const builds = buildsOf(site);
  const kinds = REPEATERS.map((name) => ({
    name,
    elements: site[name].elements,
    envelope: beamEnvelope(panels[name].weights, site[name].elements),
  }));
  const mostColumns = Math.max(...kinds.map(({ elements }) => elements));
  const [leastSnr, widestDeg] = [fromDb(throughput.minSnrDb), reachOfElement(element)];

  return (antenna, trials) => {
    const frames: PanelFrame[] = [];
    const frameOf = new Map<string, number>();
    const arrays = kinds.map((kind) => ({
      ...kind,
      gains: new Float64Array(2 * builds.length * trials.length),
      used: new Set<number>(),
    }));
    const tallies = builds.map(({ name, mirrored }) => {
      const { gains, used } = arrays.find((array) => array.name === name)!;
      const indices = boresightsOf(site, name, mirrored).map((deg) =>
        trials.map(({ facingAzimuthDeg, downtiltDeg }) => {
          const key = `${wrapDeg(facingAzimuthDeg + deg)}/${downtiltDeg}`;
          if (!frameOf.has(key)) frameOf.set(key, frames.push(new PanelFrame(facingAzimuthDeg + deg, downtiltDeg)) - 1);
          used.add(frameOf.get(key)!);
          return frameOf.get(key)!;
        }),
      );
      return { first: indices[0], second: indices.at(-1)!, gains, scores: trials.map(() => ({ ...alone })) };
    });
    const hops = trials.map(({ relay }) => relay.hops[0]);
    const mostSnrPerGain = Math.max(...hops.map(({ signalMw, userNoiseMw }) => signalMw / userNoiseMw));
    const mostSnr = Math.max(...hops.map(backhaulSnr));

    improvable.forEach((user, i) => {
      const neededSnr = Math.max(leastSnr, user.directSnr!);
      if (neededSnr > mostSnr) return;
      const blocker = skyline.blocker(antenna.viewpoint ?? antenna, user, blockers[i]);
      blockers[i] = blocker ?? blockers[i];
      const ray = straightRay(street, antenna, user, !blocker);
      const pathGain = fromDb(ray.gainDb);
      const neededGain = ((1 - 1e-9) * neededSnr) / mostSnrPerGain / pathGain;
      const withinDeg = widestDeg(toDb(neededGain / mostColumns / repeater.rows));
      if (withinDeg < 0) return;
      const [direction, leastAhead] = [unitVector(ray), Math.cos(toRadians(withinDeg)) - 1e-9];
      for (let frame = 0; frame < frames.length; frame++) {
        const seen = frames[frame].sees(direction);
        const column = seen.x < leastAhead ? 0 : columnGain(element, repeater.rows, seen);
        for (const { gains, used, elements, envelope } of arrays)
          gains[frame] = column * elements >= neededGain && used.has(frame) ? column * envelope(seen.y) : 0;
      }
      const directMbps = user.directMbps > targetMbps ? user.directMbps : 0;
      for (const { first, second, gains, scores } of tallies) {
        for (let trial = 0; trial < scores.length; trial++) {
          const gain = Math.max(gains[first[trial]], gains[second[trial]]);
          const mbps = gain < neededGain ? 0 : mbpsAt(linkSnr(hops[trial], gain * pathGain));
          if (mbps <= Math.max(directMbps, targetMbps)) continue;
          if (directMbps === 0) scores[trial].covered += 1;
          scores[trial].utility += Math.log(mbps / (directMbps || 1));
        }
      }
    });
    return tallies.map(({ scores }) => scores);
  };
}
