import { range, topIndices } from '../../arrays';
import { Budget, placesOf } from '../problem';
import type { Rules } from '../problem';
import { Coverage } from '../search/coverage';
import { ANY } from './quotas';
import type { PanelGroup, Quota } from './quotas';

/** What the search maximises. */
export interface Weights {
  /** What a user on a beam is worth, at most 1 in size; −∞ where the pair does not qualify. */
  weigh: (panel: number, beam: number, user: number) => number;
  /** The beams that an optimum may need. */
  beamsOf: (coverage: Coverage) => number[];
  /** How far a user's price usually lies from the first guess. It bears on speed alone. */
  priceStep: number;
  /** What each group costs. */
  groupPrice?: number;
}

export function weightOf(groups: readonly PanelGroup[], { weigh, groupPrice = 0 }: Weights): number {
  let weight = 0 - groupPrice * groups.length;
  for (const { panel, beam, users } of groups) for (const user of users) weight += weigh(panel, beam, user);
  return weight;
}

/** Finds the groups of one panel that are worth more than they cost, when each quota has a price. */
export class Pricer {
  readonly beams: readonly number[];
  /** Beam b's users and their weights lie from starts[b] up to ends[b]. */
  private readonly starts: number[];
  private readonly ends: number[];
  private readonly users: Int32Array;
  private readonly weights: Float64Array;
  private readonly userPrices: number[];
  private readonly loadPrices: number[];
  private readonly groupPrice: number;
  private placePrice = 0;
  private lowestLoadPrice = 0;
  private highestLoadPrice = 0;
  /** The last beam's users, best first, and what each gains. */
  private readonly ranked: number[];
  private readonly gains: number[];
  private load = 0;
  private beamQuotas: { quota: Quota; price: number }[] = [];

  constructor(
    private readonly panel: number,
    coverage: Coverage,
    { weigh, beamsOf, groupPrice = -0 }: Weights,
    rules: Rules,
  ) {
    this.groupPrice = groupPrice;
    // V8 stores −0 as a fraction, so these lists never have to change their kind.
    const zeros = (count: number): number[] => range(count).map(() => -0);
    const beams = (this.beams = beamsOf(coverage));
    const userCount = coverage.users.length;
    // A user outside a beam's best P, in a frame of P places, can always make way for one inside.
    const places = placesOf(rules);
    this.users = new Int32Array(beams.length * Math.min(places, userCount));
    this.weights = new Float64Array(this.users.length);
    this.starts = range(coverage.beams.length);
    this.ends = range(coverage.beams.length);
    const everyone = range(userCount);
    let end = 0;
    for (const beam of beams) {
      this.starts[beam] = end;
      const listed =
        userCount <= places
          ? everyone
          : topIndices(
              everyone.map((user) => weigh(panel, beam, user)),
              places,
            );
      for (const user of listed) {
        const weight = weigh(panel, beam, user);
        if (weight === -Infinity) continue;
        this.users[end] = user;
        this.weights[end++] = weight;
      }
      this.ends[beam] = end;
    }
    const mostLoad = Math.min(rules.subchannels, userCount);
    this.userPrices = zeros(userCount);
    this.loadPrices = zeros(mostLoad + 1);
    this.gains = zeros(mostLoad);
    this.ranked = range(mostLoad);
  }

  setPrices(quotas: readonly Quota[], prices: readonly number[]): void {
    this.userPrices.fill(-0);
    this.loadPrices.fill(this.groupPrice);
    this.lowestLoadPrice = this.highestLoadPrice = this.groupPrice;
    this.placePrice = 0;
    this.beamQuotas = [];
    quotas.forEach((quota, i) => {
      if (prices[i] <= 0 || (quota.panel !== ANY && quota.panel !== this.panel)) return;
      if (quota.beam === ANY) this.charge(quota, prices[i]);
      else this.beamQuotas.push({ quota, price: prices[i] });
    });
  }

  /** For each beam, a profit that no group on it exceeds. One that is above 0 is that of its best group. */
  profitsOn(beams: readonly number[], budget: Budget): number[] {
    if (beams.length > 0) budget.spend((3 * beams.length * this.users.length) / this.beams.length);
    return beams.map((beam) => this.profitOn(beam));
  }

  bestGroupOn(beam: number): PanelGroup {
    this.profitOn(beam);
    return { panel: this.panel, beam, users: this.ranked.slice(0, this.load) };
  }

  private charge({ leastLoad, user, sign }: Quota, price: number): void {
    const { loadPrices } = this;
    if (user !== ANY) this.userPrices[user] += sign * price;
    else if (!leastLoad) this.placePrice += sign * price;
    else {
      this.lowestLoadPrice = Infinity;
      this.highestLoadPrice = -Infinity;
      for (let load = 1; load < loadPrices.length; load++) {
        if (load >= leastLoad[this.panel]) loadPrices[load] += sign * price;
        this.lowestLoadPrice = Math.min(this.lowestLoadPrice, loadPrices[load]);
        this.highestLoadPrice = Math.max(this.highestLoadPrice, loadPrices[load]);
      }
    }
  }

  private profitOn(beam: number): number {
    const { beamQuotas } = this;
    if (beamQuotas.length === 0) return this.rankUsers(beam);
    for (const { quota, price } of beamQuotas) if (quota.beam === beam) this.charge(quota, price);
    const profit = this.rankUsers(beam);
    for (const { quota, price } of beamQuotas) if (quota.beam === beam) this.charge(quota, -price);
    return profit;
  }

  /** The profit of the beam's best group, which is left in `ranked` and `load`; or a bound on it that is at most 0. */
  private rankUsers(beam: number): number {
    const { users, weights, userPrices, loadPrices, placePrice, ranked, gains } = this;
    const start = this.starts[beam];
    const end = this.ends[beam];
    let twiceGained = 0;
    for (let i = start; i < end; i++) {
      const gain = weights[i] - userPrices[users[i]] - placePrice;
      twiceGained += gain + Math.abs(gain);
    }
    if (twiceGained / 2 <= this.lowestLoadPrice) return twiceGained / 2 - this.lowestLoadPrice;

    // A user who loses more than one load's price can differ from another's is needed only where nobody gains.
    let least = twiceGained > 0 ? this.lowestLoadPrice - this.highestLoadPrice : -Infinity;
    let count = 0;
    for (let i = start; i < end; i++) {
      const gain = weights[i] - userPrices[users[i]] - placePrice;
      if (gain < least) continue;
      let at = count < gains.length ? count++ : count - 1;
      for (; at > 0 && gains[at - 1] < gain; at--) {
        gains[at] = gains[at - 1];
        ranked[at] = ranked[at - 1];
      }
      gains[at] = gain;
      ranked[at] = users[i];
      if (count === gains.length) least = gains[count - 1];
    }
    let best = -Infinity;
    let total = 0;
    for (let load = 1; load <= count; load++) {
      total += gains[load - 1];
      if (total - loadPrices[load] <= best) continue;
      best = total - loadPrices[load];
      this.load = load;
    }
    return best;
  }
}
