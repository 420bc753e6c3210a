// Gradient ascent on the phases of a beam, to raise the worst of its gains |hᴴf|² over some channels.
import type { ComplexVector } from '../radio/array';

/** How many of the best starts go on, for how many steps, and how sharply the worst gain stands out. */
export interface Round {
  keep: number;
  steps: number;
  sharpness: number;
}

export interface Summit {
  phasesRad: number[];
  /** The smallest |hᴴf|² over the channels. */
  worst: number;
}

interface Point extends Summit {
  /** A smooth stand-in for ln(worst), and its gradient by the phases. */
  softWorst: number;
  slope: number[];
}

type Scorer = (point: Point, sharpness: number) => void;

/** Scores a point's phases, with ln(worst) softened to −ln(Σ power⁻ᵖ)/p. The gains should be of order 1 or more. */
function scorer(channels: readonly ComplexVector[]): Scorer {
  const fieldRe = channels.map(() => NaN);
  const fieldIm = fieldRe.slice();
  const power = fieldRe.slice();
  const fRe = channels[0].re.map(() => NaN);
  const fIm = fRe.slice();
  const elements = fRe.length;

  return (point, sharpness) => {
    const { phasesRad, slope } = point;
    for (let m = 0; m < elements; m++) {
      fRe[m] = Math.cos(phasesRad[m]);
      fIm[m] = Math.sin(phasesRad[m]);
      slope[m] = 0;
    }
    let worst = Infinity;
    for (let d = 0; d < channels.length; d++) {
      const { re: hRe, im: hIm } = channels[d];
      let re = 0;
      let im = 0;
      for (let m = 0; m < elements; m++) {
        re += hRe[m] * fRe[m] + hIm[m] * fIm[m];
        im += hRe[m] * fIm[m] - hIm[m] * fRe[m];
      }
      fieldRe[d] = re;
      fieldIm[d] = im;
      power[d] = re * re + im * im + 1e-12;
      if (power[d] < worst) worst = power[d];
    }
    const negligible = worst * Math.exp(12 / sharpness);
    let total = 0;
    for (let d = 0; d < channels.length; d++) {
      if (power[d] > negligible) continue;
      const { re: hRe, im: hIm } = channels[d];
      const share = power[d] === worst ? 1 : Math.exp(sharpness * Math.log(worst / power[d]));
      total += share;
      const scale = (2 * share) / power[d];
      for (let m = 0; m < elements; m++) {
        const re = hRe[m] * fRe[m] + hIm[m] * fIm[m];
        const im = hRe[m] * fIm[m] - hIm[m] * fRe[m];
        slope[m] += scale * (fieldIm[d] * re - fieldRe[d] * im);
      }
    }
    for (let m = 0; m < elements; m++) slope[m] /= total;
    point.worst = worst;
    point.softWorst = Math.log(worst) - Math.log(total) / sharpness;
  };
}

const pointAt = (phasesRad: readonly number[]): Point => ({
  phasesRad: phasesRad.slice(),
  worst: NaN,
  softWorst: NaN,
  slope: phasesRad.slice(),
});

/** The step grows while it succeeds, and shrinks when it fails. */
function climb(score: Scorer, start: readonly number[], { steps, sharpness }: Round): Summit {
  let best = pointAt(start);
  let next = pointAt(start);
  score(best, sharpness);
  let stepRad = 2 / sharpness;
  for (let step = 0; step < steps; step++) {
    const { phasesRad, slope } = best;
    const scale = stepRad / (Math.hypot(...slope) || 1);
    for (let m = 0; m < slope.length; m++) next.phasesRad[m] = phasesRad[m] + scale * slope[m];
    score(next, sharpness);
    const isBetter = next.softWorst > best.softWorst + 1e-9;
    if (isBetter) [best, next] = [next, best];
    stepRad *= isBetter ? 1.4 : 0.4;
  }
  return best;
}

/** Rounded, so that the last bit of a sine cannot choose between equally good beams. */
export const rankOf = ({ worst }: Pick<Summit, 'worst'>): number => Math.round(1e6 * Math.log(worst));

/** Climbs from each start, round by round, and returns the last round's summits with the best first. */
export function raiseWorstGain(
  channels: readonly ComplexVector[],
  starts: readonly number[][],
  rounds: readonly Round[],
): Summit[] {
  const score = scorer(channels);
  let summits = starts.map((phasesRad) => ({ phasesRad, worst: NaN }));
  for (const round of rounds) {
    summits = summits.slice(0, round.keep).map(({ phasesRad }) => climb(score, phasesRad, round));
    summits.sort((a, b) => rankOf(b) - rankOf(a));
  }
  return summits;
}
