import { range, topIndices } from '../../arrays';
import { Budget } from '../problem';

/** Sums of weights that differ by less than this count as equal. */
export const WEIGHT_TOLERANCE = 1e-9;

/** Subgradient steps before the first branching, and before each later one. */
const ROOT_ROUNDS = 60;
const NODE_ROUNDS = 8;

/** Lagrange multipliers: a user's price is `place + premiums[user]`, with premiums ≥ 0. */
interface Prices {
  place: number;
  premiums: number[];
}

function topSum(values: ArrayLike<number>, count: number): number {
  let total = 0;
  for (const index of topIndices(values, count)) total += values[index];
  return total;
}

/**
 * Chooses at most `beamCount` beams so that the best `userCount` users, each on their best chosen beam, have the
 * largest total weight: a p-median problem, solved by branch and bound on the beams.
 *
 * For any price t[user], no choice is worth more than the `userCount` largest prices plus its beams' profits
 * Σ max(0, weight − t). Subgradient steps lower that bound, and beams whose profit is too small drop out.
 */
export class SharedBeamSearch {
  /** The best choice found that is worth more than the floor. */
  beams?: number[];
  private rootPrices?: Prices;
  /** The weight of the last user in the best choice: a good price for a quick bound. */
  private cutWeight: number;
  private readonly profits: number[] = [];

  /** weights[beam · users + user] is −∞ where the pair does not qualify. `value`, the floor to beat, must be finite. */
  constructor(
    private readonly weights: Float64Array,
    private readonly users: number,
    private readonly beamCount: number,
    private readonly userCount: number,
    public value: number,
    private readonly budget: Budget,
  ) {
    this.cutWeight = value / userCount;
  }

  run(firstGuess: readonly number[], candidates: number[]): void {
    const nobody = new Array<number>(this.users).fill(-Infinity);
    this.consider([], nobody, firstGuess);
    this.branch([], nobody, candidates);
  }

  /** After `run`: upper bounds for the same number of beams and 0, 1, … `most` users. Empty if none were learnt. */
  boundsByUserCount(most: number): number[] {
    if (!this.rootPrices) return [];
    const prices = this.priceBeams(range(this.weights.length / this.users), this.rootPrices);
    const bounds = [topSum(this.profits, this.beamCount)];
    for (const user of topIndices(prices, most)) bounds.push(bounds[bounds.length - 1] + prices[user]);
    return bounds;
  }

  private withBeams(held: readonly number[], beams: readonly number[]): number[] {
    const merged = held.slice();
    const { weights, users } = this;
    for (const beam of beams) {
      for (let user = 0, at = beam * users; user < users; user++, at++) {
        if (weights[at] > merged[user]) merged[user] = weights[at];
      }
    }
    this.budget.spend(beams.length * this.users);
    return merged;
  }

  /** Keeps the choice `open` + `added` if it is the best so far. held[user] is the user's best weight on `open`. */
  private consider(open: readonly number[], held: readonly number[], added: readonly number[]): void {
    const merged = this.withBeams(held, added);
    const seated = topIndices(merged, this.userCount);
    this.budget.spend(this.userCount ** 2);
    let value = 0;
    for (const user of seated) value += merged[user];
    if (!(value > this.value + WEIGHT_TOLERANCE)) return;
    this.value = value;
    this.beams = [...open, ...added];
    this.cutWeight = merged[seated[seated.length - 1]];
  }

  private tryLastBeam(open: readonly number[], held: readonly number[], candidates: readonly number[]): void {
    this.budget.spend(candidates.length * this.users);
    const { weights, users } = this;
    for (const beam of candidates) {
      const price = this.cutWeight;
      let bound = this.userCount * price;
      let spare = -this.userCount;
      let total = 0;
      let least = Infinity;
      for (let user = 0, at = beam * users; user < users; user++, at++) {
        const weight = weights[at] > held[user] ? weights[at] : held[user];
        if (weight === -Infinity) continue;
        spare++;
        total += weight;
        least = Math.min(least, weight);
        bound += (weight - price + Math.abs(weight - price)) / 2;
      }
      // Whoever is left out weighs at least the least, which is a second bound.
      if (spare >= 0 && Math.min(bound, total - spare * least) > this.value + WEIGHT_TOLERANCE)
        this.consider(open, held, [beam]);
    }
  }

  /** Drops the beams that add nothing, or too few users for the other picks to make up the number. */
  private usefulBeams(held: readonly number[], candidates: readonly number[], picks: number): number[] {
    this.budget.spend(candidates.length * this.users);
    const { weights, users } = this;
    const newUsers = candidates.map((beam) => {
      let added = 0;
      let improved = 0;
      for (let user = 0, at = beam * users; user < users; user++, at++) {
        const improves = +(weights[at] > held[user]);
        improved |= improves;
        added += improves & +(held[user] === -Infinity);
      }
      return improved ? added : -Infinity;
    });
    let needed = this.userCount;
    for (const weight of held) if (weight > -Infinity) needed--;
    for (const i of topIndices(newUsers, picks - 1)) needed -= Math.max(0, newUsers[i]);
    return candidates.filter((_, i) => newUsers[i] >= needed);
  }

  /** Fills `profits`, in the candidates' order, and returns each user's price. */
  private priceBeams(candidates: readonly number[], { place, premiums }: Prices): number[] {
    const prices = premiums.map((premium) => place + premium);
    const { weights, users } = this;
    for (let i = 0; i < candidates.length; i++) {
      let profit = 0;
      for (let user = 0, at = candidates[i] * users; user < users; user++, at++) {
        if (weights[at] > prices[user]) profit += weights[at] - prices[user];
      }
      this.profits[i] = profit;
    }
    this.budget.spend(candidates.length * this.users);
    return prices;
  }

  /** One Polyak step towards prices at which each user is taken once and `userCount` are taken in all. */
  private movePrices(prices: Prices, takers: number[], distance: number): boolean {
    const { premiums } = prices;
    let placeSlope = this.userCount;
    let norm = 0;
    const slopes = takers.map((count, user) => {
      placeSlope -= count;
      const slope = count === 0 && premiums[user] <= 0 ? 0 : 1 - count;
      norm += slope * slope;
      return slope;
    });
    norm += (placeSlope * placeSlope) / this.userCount;
    if (norm === 0) return false;
    const step = distance / norm;
    prices.place -= (step * placeSlope) / this.userCount;
    for (let user = 0; user < slopes.length; user++) premiums[user] = Math.max(0, premiums[user] - step * slopes[user]);
    return true;
  }

  /** Lowers the bound, and returns the candidates that could still improve on the best choice, likeliest first. */
  private tighten(open: number[], held: number[], candidates: number[], prices: Prices, rounds: number): number[] {
    const picks = this.beamCount - open.length;
    const { premiums } = prices;
    let lowest = Infinity;
    let stepScale = 1.5;
    let stalled = 0;
    let leader = candidates[0];
    for (let round = 0; round < rounds && candidates.length > picks; round++) {
      let bound = this.userCount * prices.place;
      for (let user = 0; user < held.length; user++) {
        bound += premiums[user] = Math.max(premiums[user], held[user] - prices.place);
      }
      const price = this.priceBeams(candidates, prices);
      const top = topIndices(this.profits, picks, candidates.length);
      for (const i of top) bound += this.profits[i];
      const chosen = top.map((i) => candidates[i]);
      if (bound < lowest) {
        lowest = bound;
        leader = chosen[0];
        stalled = 0;
        if (open.length === 0 && rounds > NODE_ROUNDS) this.rootPrices = { ...prices, premiums: premiums.slice() };
        this.consider(open, held, chosen);
      } else if (++stalled % 6 === 0) stepScale /= 2;
      const slack = bound - this.value - WEIGHT_TOLERANCE;
      if (slack <= 0) return [];

      const leastProfit = this.profits[top[picks - 1]] - slack;
      if (leastProfit >= 0) candidates = candidates.filter((_, i) => this.profits[i] > leastProfit);
      const takers = price.map((userPrice, user) => {
        let count = 0;
        for (const beam of chosen) if (this.weights[beam * this.users + user] > userPrice) count++;
        return count || +(held[user] >= userPrice - WEIGHT_TOLERANCE);
      });
      if (!this.movePrices(prices, takers, stepScale * slack)) break;
    }
    return candidates.includes(leader) ? [leader, ...candidates.filter((beam) => beam !== leader)] : candidates;
  }

  private branch(open: number[], held: number[], candidates: number[], inherited?: Prices): void {
    const picks = this.beamCount - open.length;
    if (picks === 1) return this.tryLastBeam(open, held, candidates);
    let prices = inherited && { ...inherited, premiums: inherited.premiums.slice() };
    // Each pass takes the likeliest beam in one branch and goes on without it. The first always runs.
    do {
      candidates = this.usefulBeams(held, candidates, picks);
      const ideal = this.withBeams(held, candidates);
      if (!(topSum(ideal, this.userCount) > this.value + WEIGHT_TOLERANCE)) return;
      const rounds = prices ? NODE_ROUNDS : ROOT_ROUNDS;
      if (!prices) {
        const place = ideal[topIndices(ideal, this.userCount)[this.userCount - 1]];
        prices = { place, premiums: ideal.map((weight) => Math.max(0, weight - place)) };
      }
      candidates = this.tighten(open, held, candidates, prices, rounds);
      if (candidates.length <= picks) return this.consider(open, held, candidates);
      const beam = candidates.shift()!;
      this.consider(open, held, [beam]);
      this.branch([...open, beam], this.withBeams(held, [beam]), candidates, prices);
    } while (!this.budget.exhausted);
  }
}
