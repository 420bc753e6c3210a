// One phase-only beam for a group of channels, with the largest worst gain that seeded local searches find.
import { range } from '../arrays';
import { beamPower, packWeights, squaredNorm } from '../radio/array';
import type { ComplexVector } from '../radio/array';
import { randomStream } from '../random';
import type { Random } from '../random';
import { raiseWorstGain, rankOf } from './ascent';
import type { Round, Summit } from './ascent';

const EFFORTS = {
  rough: [{ keep: 4, steps: 10, sharpness: 6 }],
  full: [
    { keep: 24, steps: 14, sharpness: 6 },
    { keep: 6, steps: 25, sharpness: 25 },
    { keep: 2, steps: 50, sharpness: 150 },
  ],
} satisfies Record<string, Round[]>;
export type Effort = keyof typeof EFFORTS;

/** The phases of a sum of the channels' own beams, each turned at random, and the stronger where its channel is weak. */
function mixtureRad(channels: readonly ComplexVector[], random: Random): number[] {
  const sumRe = channels[0].re.map(() => 0);
  const sumIm = sumRe.slice();
  for (const channel of channels) {
    const turnRad = 2 * Math.PI * random();
    const size = (0.5 + random()) / squaredNorm(channel);
    const weightRe = size * Math.cos(turnRad);
    const weightIm = size * Math.sin(turnRad);
    for (let m = 0; m < sumRe.length; m++) {
      sumRe[m] += weightRe * channel.re[m] - weightIm * channel.im[m];
      sumIm[m] += weightRe * channel.im[m] + weightIm * channel.re[m];
    }
  }
  return sumRe.map((re, m) => Math.atan2(sumIm[m], re));
}

function summitAt(channels: readonly ComplexVector[], phasesRad: number[]): Summit {
  const weights = packWeights([{ phasesRad }]);
  const worst = channels.reduce((least, channel) => Math.min(least, beamPower(channel, weights, 0)), Infinity);
  return { phasesRad, worst };
}

/** A common phase changes no gain, but it changes the rounding. This takes the best of several. */
function bestRounding(channels: readonly ComplexVector[], summits: readonly Summit[], bits: number): Summit {
  const stepRad = (2 * Math.PI) / 2 ** bits;
  const shifts = range(16).map((i) => (i + 0.37) / 16);
  const rounded = summits.flatMap(({ phasesRad }) =>
    shifts.map((shift) => phasesRad.map((phase) => stepRad * Math.floor((phase - phasesRad[0]) / stepRad + shift))),
  );
  return rounded.map((phasesRad) => summitAt(channels, phasesRad)).reduce((a, b) => (rankOf(b) > rankOf(a) ? b : a));
}

/**
 * The problem is not convex, so the beam is not proven to be the best. It depends only on the arguments.
 * @param channels Each as hᴴ, and none of them zero.
 * @param phaseBits Of each phase shifter; null for continuous phases.
 */
export function phasesFor(
  channels: readonly ComplexVector[],
  effort: Effort,
  phaseBits: number | null,
  seed: number,
): Summit {
  const scale = 1 / Math.sqrt(channels.reduce((least, channel) => Math.min(least, squaredNorm(channel)), Infinity));
  const scaled = channels.map(({ re, im }) => ({ re: re.map((x) => scale * x), im: im.map((y) => scale * y) }));
  const random = randomStream(seed, 'group beam');
  // One channel's own beam is its best.
  const rounds = channels.length === 1 ? [] : EFFORTS[effort];
  const starts = range(rounds[0]?.keep ?? 1).map(() => mixtureRad(scaled, random));
  const summits = raiseWorstGain(scaled, starts, rounds);
  if (phaseBits !== null) return bestRounding(channels, summits, phaseBits);
  const [{ phasesRad }] = summits;
  return summitAt(
    channels,
    phasesRad.map((phase) => phase - phasesRad[0]),
  );
}
