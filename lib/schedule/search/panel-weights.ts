import { range, sum, topIndices } from '../../arrays';
import { Budget } from '../problem';
import type { Group, RateTable, Rules } from '../problem';
import { FlowNetwork } from './min-cost-flow';
import { Reach } from './reach';
import { SharedBeamSearch } from './shared-beams';

/** Each served user's beam, in a Coverage's positions. */
type Seating = Map<number, number>;

export interface WeightedGroups {
  weight: number;
  groups: Group[];
}

/** What a pair that fails the threshold, and one that qualifies, add to a weight. A branch would be slower. */
const PENALTY = Float64Array.of(-Infinity, 0);

const beamsIn = (seating: Seating): number => new Set(seating.values()).size;

/**
 * The largest total weight with which one panel serves exactly n users on exactly q beams. A user weighs `sign` times
 * their rate, plus what the table's `weights` give, if it has any.
 *
 * Ideally the n best users each take their favourite beam. If that uses too few beams, "at least q" is a flow problem;
 * if too many, "at most q" is a p-median problem. Either optimum can then be moved towards the ideal, one user at a
 * time and at no loss, until it has exactly q beams.
 */
export class PanelWeights {
  /** A user's weight on a beam is at beam · userCount + user, and is −∞ where the pair does not qualify. */
  private readonly weights: Float64Array;
  private readonly userCount: number;
  /** Each user's best beam. */
  private readonly favourites: number[] = [];
  private row?: Float64Array;
  private readonly bestUsers: number[];
  private readonly idealWeights = [0];
  private readonly lowestWeight: number;
  private readonly ceilings: number[][];
  private readonly solved: WeightedGroups[][];

  constructor(
    { rates, weights: userWeights }: RateTable,
    private readonly reach: Reach,
    private readonly sign: number,
    { threshold, subchannels }: Rules,
    private readonly budget: Budget,
  ) {
    const { users, beams } = reach.coverage;
    const userCount = (this.userCount = users.length);
    const weights = (this.weights = new Float64Array(userCount * beams.length));
    let topRate = 0;
    for (let user = 0; user < userCount; user++) {
      const row = rates[users[user]];
      const own = userWeights?.[users[user]] ?? 0;
      let favourite = 0;
      let most = -Infinity;
      for (let beam = 0; beam < beams.length; beam++) {
        const rate = row[beams[beam]];
        const weight = (weights[beam * userCount + user] = own + sign * rate + PENALTY[+(rate >= threshold)]);
        if (rate > topRate) topRate = rate;
        if (weight <= most) continue;
        favourite = beam;
        most = weight;
      }
      this.favourites.push(favourite);
    }
    const bestWeights = this.favourites.map((beam, user) => this.weightOf(user, beam));
    this.bestUsers = topIndices(bestWeights, subchannels);
    for (const user of this.bestUsers) this.idealWeights.push(this.idealWeights.at(-1)! + bestWeights[user]);
    this.lowestWeight = sign < 0 ? -topRate : 0;
    this.ceilings = range(reach.maxBeams + 1).map(() => []);
    this.solved = range(reach.maxBeams + 1).map(() => []);
  }

  /** An upper bound on `best`, which tightens as the search learns. */
  ceiling(beams: number, users: number): number {
    return this.ceilings[beams][users] ?? this.idealWeights[users];
  }

  /** The best seating, or undefined if none weighs more than `floor` or the budget runs out first. */
  best(beams: number, users: number, floor: number): WeightedGroups | undefined {
    if (this.solved[beams][users]) return this.solved[beams][users];
    const ideal: Seating = new Map(this.bestUsers.slice(0, users).map((user) => [user, this.favourites[user]]));
    let seating: Seating | undefined = ideal;
    if (beamsIn(ideal) < beams) seating = this.spread(beams, users);
    else if (beamsIn(ideal) > beams) seating = this.share(beams, users, floor);
    if (!seating) return undefined;

    const leavers = [...seating.keys()].filter((user) => !ideal.has(user));
    for (const [user, beam] of ideal) {
      if (beamsIn(seating) === beams) break;
      if (!seating.has(user)) seating.delete(leavers.pop()!);
      seating.set(user, beam);
    }
    const result = this.toGroups(seating);
    this.lowerCeiling(beams, users, result.weight);
    return (this.solved[beams][users] = result);
  }

  private lowerCeiling(beams: number, users: number, ceiling: number): void {
    this.ceilings[beams][users] = Math.min(this.ceiling(beams, users), ceiling);
  }

  /** At least `beams` beams: that many users are matched to distinct beams, and the rest take their favourites. */
  private spread(beams: number, users: number): Seating | undefined {
    const source = 0;
    const matched = 1;
    const unmatched = 2;
    const sink = 3;
    const network = new FlowNetwork(4);
    network.addEdge(matched, sink, beams, 0);
    network.addEdge(unmatched, sink, users - beams, 0);
    const beamNodes = new Map<number, number>();
    const choices: { edge: number; user: number; beam: number }[] = [];
    this.favourites.forEach((favourite, user) => {
      const node = network.addNode();
      const offer = (beam: number, to: number): void =>
        void choices.push({ edge: network.addEdge(node, to, 1, -this.weightOf(user, beam)), user, beam });
      network.addEdge(source, node, 1, 0);
      if (users > beams) offer(favourite, unmatched);
      for (const beam of this.bestBeams(user, beams)) {
        if (!beamNodes.has(beam)) {
          beamNodes.set(beam, network.addNode());
          network.addEdge(beamNodes.get(beam)!, matched, 1, 0);
        }
        offer(beam, beamNodes.get(beam)!);
      }
    });
    for (let sent = 0; sent < users; sent++) {
      if (this.budget.exhausted) return undefined;
      network.sendUnit(source, sink);
      this.budget.spend(20 * choices.length);
    }
    return new Map(choices.filter(({ edge }) => network.carriesFlow(edge)).map(({ user, beam }) => [user, beam]));
  }

  /** At most `beams` beams. */
  private share(beams: number, users: number, floor: number): Seating | undefined {
    if (!this.reach.reaches(beams, users)) return void this.lowerCeiling(beams, users, -Infinity);
    const start = Math.max(floor, users * this.lowestWeight - 1);
    const search = new SharedBeamSearch(this.weights, this.userCount, beams, users, start, this.budget);
    const { coverage } = this.reach;
    // Where rates do not count, a beam whose users another includes is never needed.
    const all = this.sign === 0 ? coverage.undominated() : range(coverage.beams.length);
    const nobody = coverage.nobody();
    search.run(this.reach.witness(beams), beams > 1 ? all : all.filter((beam) => coverage.gain(beam, nobody) >= users));
    search.boundsByUserCount(this.bestUsers.length).forEach((bound, n) => this.lowerCeiling(beams, n, bound));
    const chosen = search.beams;
    if (!chosen) return void this.lowerCeiling(beams, users, floor);
    const beamOf = range(this.userCount).map((user) =>
      chosen.reduce((best, beam) => (this.weightOf(user, beam) > this.weightOf(user, best) ? beam : best)),
    );
    const weights = beamOf.map((beam, user) => this.weightOf(user, beam));
    return new Map(topIndices(weights, users).map((user) => [user, beamOf[user]]));
  }

  private weightOf(user: number, beam: number): number {
    return this.weights[beam * this.userCount + user];
  }

  /** A user's best `count` beams, best first. A matching of that many beams never needs the others. */
  private bestBeams(user: number, count: number): number[] {
    const { weights, userCount } = this;
    const row = (this.row ??= new Float64Array(weights.length / userCount));
    for (let beam = 0; beam < row.length; beam++) row[beam] = weights[beam * userCount + user];
    return topIndices(row, count).filter((beam) => row[beam] > -Infinity);
  }

  private toGroups(seating: Seating): WeightedGroups {
    const { users, beams } = this.reach.coverage;
    const seats = [...seating];
    const groups = [...new Set(seating.values())].map((beam) => ({
      beam: beams[beam],
      users: seats.filter((seat) => seat[1] === beam).map(([user]) => users[user]),
    }));
    return { weight: sum(seats.map(([user, beam]) => this.weightOf(user, beam))), groups };
  }
}
