// The most that one beam of any amplitudes can give a group of users with one path each. The method is from Karipidis,
// Sidiropoulos and Luo, IEEE Transactions on Signal Processing 55(10), 2007.
import { range } from '../arrays';
import { Simplex } from '../schedule/per-slot/simplex';
import { Budget } from '../schedule/problem';

/** One user: the direction u = sin θ, and the array gain that it needs there, linear. */
export interface Need {
  sine: number;
  gain: number;
}

/** Directions at which the pattern may not be negative, for each element. Between them it gains under 0.01 dB. */
const DIRECTIONS_PER_ELEMENT = 64;
/** A dip of this share of the pattern's mean is taken for rounding. */
const LEAST_DIP = 1e-4;

/**
 * The pattern is r + 2 Σ (c_m cos πmu + s_m sin πmu). The simplex method wants no negative unknowns, and |c_m| and |s_m|
 * are at most r, so its unknowns are r, c_m + r and s_m + r. These are their coefficients at one direction.
 */
function coefficientsAt(elements: number, sine: number): number[] {
  const waves = range(elements - 1).flatMap((i) =>
    [Math.cos, Math.sin].map((wave) => 2 * wave(Math.PI * (i + 1) * sine)),
  );
  return [waves.reduce((rest, wave) => rest - wave, 1), ...waves];
}

const grids = new Map<number, number[][]>();

function gridOf(elements: number): number[][] {
  const count = DIRECTIONS_PER_ELEMENT * elements;
  const grid = grids.get(elements) ?? range(count).map((i) => coefficientsAt(elements, (2 * i) / count - 1));
  grids.set(elements, grid);
  return grid;
}

function patternAt(coefficients: readonly number[], unknowns: readonly number[]): number {
  let gain = 0;
  for (let i = 0; i < unknowns.length; i++) gain += coefficients[i] * unknowns[i];
  return gain;
}

/** The pattern's negative minima, among every `stride`-th direction, and how far below 0 it can be anywhere. */
function dipsOf(elements: number, unknowns: readonly number[], stride: number): { dips: number[][]; depth: number } {
  const grid = gridOf(elements);
  const gains = range(grid.length / stride).map((i) => patternAt(grid[i * stride], unknowns));
  const dips = [];
  let depth = 0;
  for (let i = 0; i < gains.length; i++) {
    if (gains[i] >= -LEAST_DIP * unknowns[0]) continue;
    if (gains[i] <= gains.at(i - 1)! && gains[i] <= gains[(i + 1) % gains.length]) dips.push(grid[i * stride]);
    depth = Math.max(depth, -gains[i]);
  }
  // Bernstein's inequality limits the curvature, and with it a dip between two directions.
  const unseen = (unknowns[0] * elements * ((2 * Math.PI * (elements - 1)) / gains.length) ** 2) / 16;
  return { dips, depth: depth + unseen };
}

/**
 * No beam gives every user more than this multiple of its need. The linear program finds the least mean r of a pattern
 * that meets the needs and is nowhere negative, and a beam's pattern has the mean 1. We solve its dual, whose prices are
 * the unknowns, and add a direction only when the pattern dips there. Leaving directions out can only raise the bound.
 * @param levels If only these multiples matter, it stops once it is clear which of them can be reached.
 */
export function marginBound(elements: number, needs: readonly Need[], levels?: readonly number[]): number {
  const largest = Math.max(...needs.map(({ gain }) => gain));
  const alone = elements / largest;
  if (needs.length === 1) return alone;
  const unknowns = 2 * elements - 1;
  const simplex = new Simplex<null>(unknowns);
  // With the needs scaled to at most 1, r is at most 1, and so no unknown passes 2.
  for (const row of range(unknowns)) simplex.addRow(row === 0 ? 1 : 0, () => 0, 0, 2);
  const isViolated = (coefficients: readonly number[], gain: number): boolean => {
    const entries = [];
    for (let row = 0; row < unknowns; row++) entries.push(row, coefficients[row]);
    return simplex.addColumn(null, gain, entries);
  };
  const users = needs.map(({ sine }) => coefficientsAt(elements, sine));
  const budget = new Budget(1e6 * unknowns ** 2);
  const marginAt = (mean: number): number => Math.min(alone, 1 / (Math.max(0, mean) * largest));

  for (const stride of [4, 1]) {
    for (;;) {
      const [mean] = simplex.prices;
      // The simplex method forgets columns that are far from profitable, so the users are offered each time.
      const isUnmet = users.map((user, k) => isViolated(user, needs[k].gain / largest)).includes(true);
      const { dips, depth } = dipsOf(elements, simplex.prices, stride);
      // Lifted by its depth, the pattern is some beam's.
      const reached = isUnmet ? 0 : marginAt(mean + depth);
      if (levels?.every((level) => level <= reached || level > marginAt(mean))) return marginAt(mean);
      if (!dips.map((dip) => isViolated(dip, 0)).includes(true) && !isUnmet) break;
      simplex.optimise(budget);
      // Should rounding stall it, the neediest user alone still bounds the group.
      if (budget.exhausted) return alone;
    }
  }
  return marginAt(simplex.prices[0]);
}
