// An idea against the scenario as it stands, drop by drop. It runs on one thread, since a closure cannot leave it.
import { range } from '../arrays';
import { InputError, quote } from '../errors';
import { progressFrom } from '../progress';
import type { RunOptions } from '../progress';
import { changeScenario } from '../scenario/change';
import { REPEATERS } from '../scenario/schema';
import type { RepeaterName, Scenario } from '../scenario/schema';
import { dropsOfBlock, FIELD, gridOf, offsetOf } from './grid';
import type { GridPoint } from './grid';
import { areIdeas, parted } from './idea';
import type { Idea, OwnFunctions } from './idea';
import { summarise } from './result';
import type { GainRow, SweepResult } from './result';
import { dropSimulator, sweptRepeaters } from './simulate';
import type { DropSimulator } from './simulate';
import { addNextBlock, emptyState, WHOLE } from './state';
import type { SweepState } from './state';
import { estimateMean, estimateRatio } from './statistics';
import type { Estimate, Moments } from './statistics';

/** The idea's mean less the baseline's, for one repeater at one point. */
export interface DifferenceRow extends GridPoint {
  repeater: RepeaterName;
  drops: number;
  served: Estimate;
  sumRate: Estimate;
  /** served − λ · beams, as the scheduler saw it. */
  objective: Estimate;
  /** Drops in which the idea's objective is below the baseline's. */
  dropsBehind: number;
}

/** The idea's mean over the baseline's; null where the baseline's is 0 or too uncertain. */
export interface RatioRow extends GainRow {
  repeater: RepeaterName;
}

export interface Comparison {
  baseline: SweepResult;
  /** The schedules of a reader's scheduler have all passed the checker, and all count as `unproven`. */
  idea: SweepResult;
  differences: DifferenceRow[];
  ratios: RatioRow[];
}

/** The thread is given up this often, so that progress is shown and an abort is heard. */
const PAUSE_EVERY_MS = 100;

/** Sums over the drops of one quantity, under the idea and under the baseline. */
class Pairs {
  private readonly moments = range(3).map((): Moments => ({ sum: 0, sumOfSquares: 0 }));
  private sumOfProducts = 0;
  private count = 0;
  behind = 0;

  add(idea: number, baseline: number): void {
    [idea, baseline, idea - baseline].forEach((value, i) => {
      this.moments[i].sum += value;
      this.moments[i].sumOfSquares += value * value;
    });
    this.sumOfProducts += idea * baseline;
    this.count += 1;
    if (idea < baseline - 1e-9) this.behind += 1;
  }

  difference(): Estimate {
    return estimateMean(this.moments[2], this.count, -Infinity);
  }

  ratio(): Estimate | null {
    return estimateRatio(this.moments[0], this.moments[1], this.sumOfProducts, this.count);
  }
}

/** The sweep of the baseline, or of one idea, a drop at a time. */
class Side {
  readonly state: SweepState;
  /** Of the latest drop. */
  readonly values: Float64Array;
  private readonly block: Float64Array;
  private readonly addDrop: DropSimulator;

  constructor(scenario: Scenario, functions?: OwnFunctions) {
    this.state = emptyState(scenario, WHOLE);
    this.values = new Float64Array(this.state.sums.length);
    this.block = this.values.slice();
    this.addDrop = dropSimulator(scenario, sweptRepeaters(scenario), functions);
  }

  async simulate(drop: number): Promise<void> {
    const { state, values, block } = this;
    await this.addDrop(drop, values.fill(0));
    values.forEach((value, i) => (block[i] += value));
    // Added in a sweep's own blocks, so that the baseline has that sweep's digits.
    if (drop + 1 < dropsOfBlock(state.scenario, state.blocksDone).end) return;
    addNextBlock(state, block);
    block.fill(0);
  }
}

/** One idea's paired sums, for each repeater and point. */
class Tallies {
  private readonly points;

  constructor(base: Scenario) {
    this.points = REPEATERS.flatMap((repeater, index) =>
      gridOf(base).map((point, i) => ({
        row: { repeater, ...point, drops: base.sweep.drops },
        at: offsetOf(i, index),
        served: new Pairs(),
        sumRate: new Pairs(),
        objective: new Pairs(),
      })),
    );
  }

  add(idea: Float64Array, baseline: Float64Array): void {
    for (const { row, at, served, sumRate, objective } of this.points) {
      const objectiveIn = (values: Float64Array): number =>
        values[at + FIELD.served] + values[at + FIELD.misaligned] - row.lambda * values[at + FIELD.beams];
      served.add(idea[at + FIELD.served], baseline[at + FIELD.served]);
      sumRate.add(idea[at + FIELD.sumRate], baseline[at + FIELD.sumRate]);
      objective.add(objectiveIn(idea), objectiveIn(baseline));
    }
  }

  get differences(): DifferenceRow[] {
    return this.points.map(({ row, served, sumRate, objective }) => ({
      ...row,
      served: served.difference(),
      sumRate: sumRate.difference(),
      objective: objective.difference(),
      dropsBehind: objective.behind,
    }));
  }

  get ratios(): RatioRow[] {
    return this.points.map(({ row, served, sumRate }) => ({
      ...row,
      served: served.ratio(),
      sumRate: sumRate.ratio(),
    }));
  }
}

/** Says which of several ideas went wrong, and keeps what the error carries. */
function blame(name: string | undefined, error: unknown): never {
  if (name !== undefined && error instanceof InputError) error.message = `the idea ${quote(name)}: ${error.message}`;
  throw error;
}

async function compareEach(
  scenario: Scenario,
  ideas: readonly (readonly [name: string | undefined, idea: Idea])[],
  options: RunOptions,
): Promise<Comparison[]> {
  // Under a tie-break that ignores rates, a codebook of narrow beams loses ξ that any real scheduler would keep.
  const base = changeScenario(scenario, { sweep: { tieBreak: scenario.sweep.tieBreak ?? 'best-rate' } });
  const baseline = new Side(base);
  const rivals = ideas.map(([name, idea]) => {
    try {
      const { scenario: changed, functions } = parted(base, idea);
      return { name, side: new Side(changed, functions), tallies: new Tallies(base) };
    } catch (error) {
      return blame(name, error);
    }
  });

  const advance = progressFrom(options);
  let pausedMs = performance.now();
  for (let drop = 0; drop < base.sweep.drops; drop++) {
    await baseline.simulate(drop);
    for (const { name, side, tallies } of rivals) {
      await side.simulate(drop).catch((error) => blame(name, error));
      tallies.add(side.values, baseline.values);
    }
    advance((drop + 1) / base.sweep.drops);
    if (performance.now() - pausedMs < PAUSE_EVERY_MS) continue;
    await new Promise((resume) => setTimeout(resume));
    pausedMs = performance.now();
  }
  return rivals.map(({ side, tallies: { differences, ratios } }) => ({
    baseline: summarise(baseline.state),
    idea: summarise(side.state),
    differences,
    ratios,
  }));
}

/** Sweeps a scenario as it is and with an idea, on the same drops, and estimates what the idea changes.
 * Both take the `best-rate` tie-break, unless the scenario names another. */
export function compare(scenario: Scenario, idea: Idea, options?: RunOptions): Promise<Comparison>;
/** Compares several ideas, by name, with one run of the baseline. */
export function compare<Name extends string>(
  scenario: Scenario,
  ideas: Record<Name, Idea>,
  options?: RunOptions,
): Promise<Record<Name, Comparison>>;
export async function compare(scenario: Scenario, given: object, options: RunOptions = {}): Promise<unknown> {
  if (!areIdeas(given)) return (await compareEach(scenario, [[undefined, given]], options))[0];
  const results = await compareEach(scenario, Object.entries(given), options);
  return Object.fromEntries(Object.keys(given).map((name, i) => [name, results[i]]));
}
