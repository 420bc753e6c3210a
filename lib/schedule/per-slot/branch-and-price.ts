import { topIndices } from '../../arrays';
import { Budget, servedBy } from '../problem';
import type { Rules } from '../problem';
import { Coverage } from '../search/coverage';
import { Pricer, weightOf } from './pricing';
import type { Weights } from './pricing';
import { ANY, atLeast, atMost, branchesOf, brokenQuotas, countIn, groupsOf, servedOnce, wholeGroups } from './quotas';
import type { PanelGroup, Quota } from './quotas';
import { LEAST_AMOUNT, Simplex } from './simplex';

/** Total weights that differ by less than this count as equal. */
export const SAME_WEIGHT = 1e-9;
/** The basis is kept as a dense matrix, which sets this limit. */
export const MOST_QUOTAS = 400;
const LARGEST_ZOOM = 1e6;
/** For each panel. */
const GROUPS_A_ROUND = 12;

/** Which schedules to search: from `fewest` to `most` groups on each panel, within some further quotas. */
export interface Span {
  fewest: number[];
  most: number[];
  quotas: Quota[];
}

interface Node {
  /** It has a row for each quota, and a column for each group that has been priced and kept. */
  program: Simplex<PanelGroup>;
  quotas: Quota[];
  /** For each panel, the beams that a better schedule could still use. */
  beams: (readonly number[])[];
}

/**
 * The heaviest set of groups that fits the slots.
 *
 * The relaxation takes fractions of groups, and is solved by column generation: the simplex method prices the quotas,
 * and the pricers answer with groups that are worth more than they cost. The proof does not rest on the simplex method.
 * At any prices, no schedule is worth more than all the quotas at those prices, plus the largest profit for each group.
 */
export class BranchAndPrice {
  private readonly pricers: Pricer[];
  private floor = 0;
  private enough = Infinity;
  private mostGroups: number[] = [];
  private found?: PanelGroup[];

  constructor(
    coverages: readonly Coverage[],
    private readonly weights: Weights,
    private readonly rules: Rules,
    private readonly budget: Budget,
  ) {
    this.pricers = coverages.map((coverage, panel) => new Pricer(panel, coverage, weights, rules));
  }

  /** The best schedule that weighs more than `floor`, or the first to weigh `enough`. `start` suggests the prices. */
  run({ fewest, most, quotas }: Span, start: PanelGroup[], floor: number, enough = Infinity): PanelGroup[] | undefined {
    this.floor = floor;
    this.enough = enough;
    this.mostGroups = most;
    this.found = undefined;
    const { weigh, priceStep } = this.weights;
    const beams = this.pricers.map((pricer, panel) => (most[panel] > 0 ? pricer.beams : []));
    const root: Node = { program: new Simplex(servedBy(start) + 16), quotas: [], beams };
    for (const quota of quotas) this.addQuota(root, quota);
    for (const panel of [0, 1]) {
      // These two have no box, so that the program is never unbounded.
      this.addQuota(root, atMost(groupsOf(panel), most[panel]), 0, Infinity);
      if (fewest[panel] > 0) this.addQuota(root, atLeast(groupsOf(panel), fewest[panel]));
    }
    const seats = start.flatMap(({ panel, beam, users }) =>
      users.map((user) => ({ quota: servedOnce(panel, user), weight: weigh(panel, beam, user) })),
    );
    const lightest = Math.min(...seats.map(({ weight }) => weight));
    for (const { quota, weight } of seats) this.addQuota(root, quota, weight - lightest + 2 * priceStep);
    for (const group of start) this.addGroup(root, group);
    this.explore(root);
    return this.found;
  }

  private addQuota({ program, quotas }: Node, quota: Quota, price = 0, width?: number): void {
    if (quotas.push(quota) > MOST_QUOTAS) this.budget.giveUp();
    width ??= quota.user === ANY && quota.beam === ANY ? 2 : this.weights.priceStep;
    program.addRow(quota.sign * quota.limit, (group) => quota.sign * countIn(group, quota), price, width);
  }

  private addGroup({ program, quotas }: Node, group: PanelGroup): boolean {
    const entries: number[] = [];
    for (let row = 0; row < quotas.length; row++) {
      const count = countIn(group, quotas[row]);
      if (count > 0) entries.push(row, quotas[row].sign * count);
    }
    return program.addColumn(group, weightOf([group], this.weights), entries);
  }

  private explore(node: Node): void {
    const bound = this.relax(node);
    if (this.isClosed(bound)) return;
    const portions = node.program.solution;
    const branches = branchesOf(portions);
    if (branches.length === 0) {
      this.consider(wholeGroups(portions));
      // A whole optimum meets its bound, unless rounding has got out of hand.
      if (!this.isClosed(bound)) this.budget.giveUp();
    }
    node.program.moveBoxes(1);
    for (const quota of branches) {
      if (this.isClosed(bound)) return;
      const child = { program: node.program.copy(), quotas: node.quotas.slice(), beams: node.beams };
      this.addQuota(child, quota);
      this.explore(child);
    }
  }

  private isClosed(bound: number): boolean {
    return bound <= this.floor + SAME_WEIGHT || this.floor >= this.enough || this.budget.exhausted;
  }

  private consider(groups: PanelGroup[]): void {
    const weight = weightOf(groups, this.weights);
    if (weight > this.floor + SAME_WEIGHT) {
      this.floor = weight;
      this.found = groups;
    }
  }

  /** Solves a node's relaxation, or stops once its bound, which is returned, is too low to matter. */
  private relax(node: Node): number {
    const { program } = node;
    for (let lowest = Infinity; ;) {
      program.optimise(this.budget);
      if (this.budget.exhausted) return Infinity;
      const portions = program.solution;
      const broken = brokenQuotas(portions, this.rules, node.quotas);
      for (const quota of broken) this.addQuota(node, quota);
      if (broken.length > 0) continue;
      if (!program.boxedIn && portions.every(({ amount }) => Math.abs(amount - 1) < LEAST_AMOUNT))
        this.consider(portions.map(({ item }) => item));

      const { bound, groups } = this.price(node);
      if (this.isClosed(bound)) return bound;
      // The pricers round a price just under 0 up, so they can offer a group that the program would never take.
      const stalled = groups.filter((group) => this.addGroup(node, group)).length === 0;
      if (stalled && !program.boxedIn) return bound;
      if (stalled) program.moveBoxes(3 * program.zoom);
      else if (bound < lowest && lowest < Infinity) program.moveBoxes(program.zoom);
      lowest = Math.min(lowest, bound);
      if (program.zoom > LARGEST_ZOOM) this.budget.giveUp();
    }
  }

  /** The bound at the present prices, and new groups that could lower it. Drops the beams that it rules out. */
  private price(node: Node): { bound: number; groups: PanelGroup[] } {
    const { prices, leastProfit } = node.program;
    let bound = 0;
    node.quotas.forEach(({ sign, limit }, row) => (bound += Math.max(0, prices[row]) * sign * limit));
    const groups: PanelGroup[] = [];
    const regrets = this.pricers.map((pricer, panel) => {
      const beams = node.beams[panel];
      pricer.setPrices(node.quotas, prices);
      const profits = pricer.profitsOn(beams, this.budget);
      const best = topIndices(profits, GROUPS_A_ROUND);
      for (const i of best) if (profits[i] > 2 * leastProfit) groups.push(pricer.bestGroupOn(beams[i]));
      const top = Math.max(0, profits[best[0]] ?? 0);
      bound += this.mostGroups[panel] * top;
      return { profits, top };
    });
    const slack = bound - this.floor - SAME_WEIGHT;
    node.beams = regrets.map(({ profits, top }, panel) => node.beams[panel].filter((_, i) => top - profits[i] < slack));
    return { bound, groups };
  }
}
