// From rates to bitsets. Every pair of user and beam passes through these loops, so they are written for speed.
import { validateRates } from '../problem';
import { Coverage } from './coverage';

type Rows = readonly ArrayLike<number>[];

/** Bitsets of users, laid out as [plane][beam][word]. Plane i holds the pairs that reach threshold i. */
interface Planes {
  masks: Int32Array;
  beams: number;
  words: number;
}

/** One threshold, four users at a time. False if a rate may be bad. */
function markAtOne({ masks, beams, words }: Planes, rows: Rows, threshold: number): boolean {
  let total = 0;
  for (let user = 0, last = rows.length - 1; user <= last; user += 4) {
    const first = rows[user];
    const second = rows[Math.min(last, user + 1)];
    const third = rows[Math.min(last, user + 2)];
    const fourth = rows[Math.min(last, user + 3)];
    const present = (1 << Math.min(4, rows.length - user)) - 1;
    for (let beam = 0, at = user >> 5; beam < beams; beam++, at += words) {
      const a = first[beam];
      const b = second[beam];
      const c = third[beam];
      const d = fourth[beam];
      if (typeof a !== 'number' || typeof b !== 'number' || typeof c !== 'number' || typeof d !== 'number')
        return false;
      if (a < 0 || b < 0 || c < 0 || d < 0) return false;
      total += a + b + (c + d);
      const four = +(a >= threshold) | (+(b >= threshold) << 1) | (+(c >= threshold) << 2) | (+(d >= threshold) << 3);
      masks[at] |= (four & present) << user;
    }
  }
  return total < Infinity;
}

/** Several: each pair is marked at the highest that it reaches. The first guess is right if they are evenly spaced. */
function markHighest({ masks, beams, words }: Planes, rows: Rows, thresholds: readonly number[]): void {
  const steps = Float64Array.of(...thresholds, Infinity);
  const lowest = steps[0];
  const last = thresholds.length - 1;
  const perRate = last / (steps[last] - lowest);
  for (let user = 0; user < rows.length; user++) {
    const row = rows[user];
    for (let beam = 0, at = user >> 5; beam < beams; beam++, at += words) {
      const rate = row[beam];
      if (rate < lowest) continue;
      const guess = (rate - lowest) * perRate;
      let plane = guess < last ? guess | 0 : last;
      while (rate < steps[plane]) plane--;
      while (rate >= steps[plane + 1]) plane++;
      masks[plane * beams * words + at] |= 1 << user;
    }
  }
}

/** Adds the next plane's pairs to the one at `start`, and says if that had any of its own. */
function inherit(masks: Int32Array, start: number, size: number): boolean {
  let own = 0;
  for (let at = start; at < start + size; at++) {
    own |= masks[at];
    masks[at] |= masks[at + size];
  }
  return own !== 0;
}

/** A panel's coverage at each of some rising thresholds. Where no pair lies between two, they get the same object. */
export function coveragesAt(
  rates: Rows,
  users: readonly number[],
  beams: readonly number[],
  thresholds: readonly number[],
): Coverage[] {
  const words = (users.length + 31) >> 5;
  const size = beams.length * words;
  const planes = { masks: new Int32Array(thresholds.length * size), beams: beams.length, words };
  const rows: ArrayLike<number>[] = [];
  for (const user of users) rows.push(rates[user]);
  if (thresholds.length > 1) markHighest(planes, rows, thresholds);
  else if (!markAtOne(planes, rows, thresholds[0])) validateRates(rates);

  const coverages: Coverage[] = [];
  for (let plane = thresholds.length - 1; plane >= 0; plane--) {
    const higher = coverages.at(-1);
    const isNew = !higher || inherit(planes.masks, plane * size, size);
    coverages.push(isNew ? new Coverage(planes.masks, plane * size, users, beams) : higher);
  }
  return coverages.reverse();
}
