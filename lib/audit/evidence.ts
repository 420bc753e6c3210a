// Claims are about whole curves, whose points share their drops. So their intervals come from a jackknife over batches.
import { mean, range, sum } from '../arrays';
import { InputError, refuseUnknownKeys } from '../errors';
import { keyOf } from '../sweep/grid';
import type { GridPoint } from '../sweep/grid';
import type { SweepRow } from '../sweep/result';
import { studentT975 } from '../sweep/statistics';
import type { Estimate } from '../sweep/statistics';

export const BATCHES = 20;

/** Taking a batch out of a total leaves rounding, where it should leave 0. */
const NOBODY = 1e-12;

export type Quantity = 'served' | 'sumRate';
export type Contender = 'asr' | 'sr' | 'twoSrs';

/** The mean of all drops, then the means without each batch in turn. */
type Resampled = number[];

/** One repeater's results, by the `keyOf` each point. */
export type Curves = Map<string, Record<Quantity, Resampled> & { row: SweepRow }>;

/** What the claims are judged by. The contenders have met the same drops, in the same batches. */
export type Evidence = Record<Contender, Curves> & { thresholds: number[] };

/** From one repeater's rows as they stood after each batch. */
export function curvesOf(afterBatch: readonly SweepRow[][]): Curves {
  return new Map(
    afterBatch.at(-1)!.map((whole, point) => {
      const resample = (quantity: Quantity): Resampled => {
        const drops = [0, ...afterBatch.map((rows) => rows[point].drops)];
        const totals = [0, ...afterBatch.map((rows) => rows[point][quantity].mean * rows[point].drops)];
        const without = (soFar: number[], batch: number): number => soFar.at(-1)! - soFar[batch + 1] + soFar[batch];
        const partial = afterBatch.map((_, batch) => without(totals, batch) / without(drops, batch));
        return [whole[quantity].mean, ...partial];
      };
      return [keyOf(whole), { row: whole, served: resample('served'), sumRate: resample('sumRate') }];
    }),
  );
}

/** The evidence, as one set of means. */
export interface Sample {
  mean(who: Contender, quantity: Quantity, point: GridPoint): number;
  /** The ASR's mean over the rival's. It is NaN where the rival served nobody, and so is any measure that needs it. */
  gain(quantity: Quantity, point: GridPoint, rival?: Contender): number;
}

/** All the drops, or all but those of one batch. */
export function sampleOf(evidence: Evidence, withoutBatch = -1): Sample {
  const meanOf: Sample['mean'] = (who, quantity, point) => evidence[who].get(keyOf(point))![quantity][withoutBatch + 1];
  return {
    mean: meanOf,
    gain(quantity, point, rival = 'sr') {
      const bottom = meanOf(rival, quantity, point);
      return bottom > NOBODY ? meanOf('asr', quantity, point) / bottom : NaN;
    },
  };
}

/** Any measure of the means, with its 95% interval; null if it is not a number. */
export function jackknife(evidence: Evidence, measure: (sample: Sample) => number): Estimate | null {
  const centre = measure(sampleOf(evidence));
  const partial = range(BATCHES).map((batch) => measure(sampleOf(evidence, batch)));
  const middle = mean(partial);
  const variance = (1 - 1 / BATCHES) * sum(partial.map((value) => (value - middle) ** 2));
  const half = studentT975(BATCHES - 1) * Math.sqrt(variance);
  return Number.isFinite(centre + half) ? { mean: centre, low: centre - half, high: centre + half } : null;
}

/** Some points of a sweep: those with these values, and a threshold of at most `top`. */
export type Selection = Partial<GridPoint> & { top?: number };

/**
 * The ASR/SR ratio, averaged over every selected point; null if the SR served nobody at one of them. An uncertain point
 * widens the interval and is never left out, since the uncertain points are the very ones at which the SR wins.
 */
export function meanRatio(evidence: Evidence, quantity: Quantity, selection: Selection = {}): Estimate | null {
  refuseUnknownKeys(selection, ['users', 'slots', 'lambda', 'threshold', 'top']);
  const { top = Infinity, ...values } = selection;
  const points = [...evidence.sr.values()]
    .map(({ row }) => row)
    .filter((row) => row.threshold <= top)
    .filter((row) => Object.entries(values).every(([key, value]) => row[key as keyof GridPoint] === value));
  if (points.length === 0)
    throw new InputError(`the sweep has no point with ${JSON.stringify(selection)}; add it to the sweep`);
  return jackknife(evidence, (sample) => mean(points.map((point) => sample.gain(quantity, point))));
}
