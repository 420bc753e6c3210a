import { range } from '../../arrays';
import { randomStream, shuffle } from '../../random';
import type { Random } from '../../random';
import { panelsIn } from '../problem';
import type { RateTable } from '../problem';
import type { Coverage } from './coverage';
import { coveragesAt } from './qualifying';

/** Their bitsets then take half the memory of the rates. */
const THRESHOLDS_AT_ONCE = 32;

/**
 * A rate table with its panels, users and beams in seeded random order, so that no search over it favours an index.
 * It serves any number of problems, and answers each as if it were the only one.
 */
export class ShuffledTable {
  private readonly panels: { users: number[]; beams: number[] }[] = [];
  private readonly source: Random;
  private readonly drawn: number[] = [];
  private ready: number[] = [];
  private coverages: Coverage[][] = [];

  /** `thresholds` lists, in rising order, any that are known to be coming. They are quicker to prepare together. */
  constructor(
    readonly table: RateTable,
    readonly seed: string | number,
    private readonly thresholds: readonly number[] = [],
  ) {
    const { rates, panels } = table;
    const random = (this.source = randomStream(seed, 'tie-break'));
    for (const panel of shuffle(panelsIn(table), random)) {
      const users: number[] = [];
      for (let user = 0; user < rates.length; user++) if (panels[user] === panel) users.push(user);
      this.panels.push({
        users: shuffle(users, random),
        beams: shuffle(range(users.length && rates[0].length), random),
      });
    }
  }

  get panelCount(): number {
    return this.panels.length;
  }

  /** The coverage of each panel. */
  at(threshold: number): Coverage[] {
    if (!this.ready.includes(threshold)) {
      this.ready = [
        threshold,
        ...this.thresholds.filter((other) => other > threshold).slice(0, THRESHOLDS_AT_ONCE - 1),
      ];
      const byPanel = this.panels.map(({ users, beams }) => coveragesAt(this.table.rates, users, beams, this.ready));
      this.coverages = this.ready.map((_, i) => byPanel.map((coverages) => coverages[i]));
    }
    return this.coverages[this.ready.indexOf(threshold)];
  }

  /** The same stream of draws, from its start, on every call. */
  replay(): Random {
    let next = 0;
    return () => (this.drawn[next++] ??= this.source());
  }
}
