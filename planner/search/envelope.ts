// Bounds on the gain of a codebook and of an element, with which a search passes over most users.
import { range, sum } from '../../lib/arrays';
import { arrayResponse, beamPowers } from '../../lib/radio/array';
import type { Cut, Element } from '../../lib/radio/element';
import { toDegrees } from '../../lib/radio/units';

const BINS = 4096;

/**
 * The largest |aᴴf|²/M in a codebook, against the sine of the direction. It is exact, and tries only the few beams
 * that can be the best near each sine, which a bound on the slope of |aᴴf| picks out.
 */
export function beamEnvelope(weights: Float64Array, elements: number): (sine: number) => number {
  const powers = new Float64Array(weights.length / 2 / elements);
  // Cauchy–Schwarz, about the middle of the array, with ‖f‖² = M.
  const steepest = Math.PI * Math.sqrt(elements * sum(range(elements).map((m) => (m - (elements - 1) / 2) ** 2)));
  const beams = range(powers.length);
  const contenders = range(BINS + 1).map((bin) => {
    beamPowers(arrayResponse(elements, toDegrees(Math.asin((2 * bin) / BINS - 1))), weights, powers);
    const least = Math.sqrt(powers.reduce((most, power) => Math.max(most, power))) - (2 * steepest) / BINS;
    return beams.filter((beam) => Math.sqrt(powers[beam]) >= least);
  });
  return (sine) => {
    const stepRe = Math.cos(Math.PI * sine);
    const stepIm = -Math.sin(Math.PI * sine);
    let most = 0;
    for (const beam of contenders[Math.round(((sine + 1) * BINS) / 2)]) {
      let re = 0;
      let im = 0;
      // Horner's rule, which needs no sine for each element.
      for (let at = 2 * (beam + 1) * elements - 2; at >= 2 * beam * elements; at -= 2) {
        const next = re * stepRe - im * stepIm + weights[at];
        im = re * stepIm + im * stepRe + weights[at + 1];
        re = next;
      }
      most = Math.max(most, re * re + im * im);
    }
    return most / elements;
  };
}

export function peakOfElementDbi({ peakGainDbi, table }: Element): number {
  const peakOf = (cut: Cut): number => cut.reduce((most, [, db]) => Math.max(most, db), -Infinity);
  return table ? peakOf(table.horizontalDbi) + peakOf(table.verticalDb ?? [[0, 0]]) : peakGainDbi;
}

/** A function that says how far from its boresight, in any plane, an element can have a gain. Negative for nowhere. */
export function reachOfElement(element: Element): (gainDbi: number) => number {
  const { beamwidthDeg, maxLossDb, table } = element;
  const peakDbi = peakOfElementDbi(element);
  return (gainDbi) => {
    const lossDb = peakDbi - gainDbi;
    if (lossDb < 0) return -1;
    return table || lossDb >= maxLossDb ? 180 : Math.min(180, beamwidthDeg * Math.sqrt(lossDb / 12));
  };
}
