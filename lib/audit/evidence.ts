// Claims are about whole curves, whose points share their drops. So their intervals come from a jackknife over batches.
import { mean, range, sum } from '../arrays';
import { InputError } from '../errors';
import { keyOf } from '../sweep/grid';
import type { GridPoint } from '../sweep/grid';
import type { SweepRow } from '../sweep/result';
import { isSteady, studentT975 } from '../sweep/statistics';
import type { Estimate } from '../sweep/statistics';

export const BATCHES = 20;

export type Quantity = 'served' | 'sumRate';
export type Contender = 'asr' | 'sr' | 'twoSrs';

interface Resampled {
  /** The mean of all drops, then the means without each batch in turn. */
  means: number[];
  steady: boolean;
}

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
        return { means: [whole[quantity].mean, ...partial], steady: isSteady(whole[quantity]) };
      };
      return [keyOf(whole), { row: whole, served: resample('served'), sumRate: resample('sumRate') }];
    }),
  );
}

/** The evidence, as one set of means. */
export interface Sample {
  mean(who: Contender, quantity: Quantity, point: GridPoint): number;
  /** The ASR's mean over the rival's; null where that is too uncertain to divide by. */
  gain(quantity: Quantity, point: GridPoint, rival?: Contender): number | null;
}

/** All the drops, or all but those of one batch. */
export function sampleOf(evidence: Evidence, withoutBatch = -1): Sample {
  return {
    mean: (who, quantity, point) => evidence[who].get(keyOf(point))![quantity].means[withoutBatch + 1],
    gain(quantity, point, rival = 'sr') {
      const key = keyOf(point);
      const top = evidence.asr.get(key)![quantity];
      const bottom = evidence[rival].get(key)![quantity];
      return bottom.steady ? top.means[withoutBatch + 1] / bottom.means[withoutBatch + 1] : null;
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

/** The ASR/SR ratio, averaged over the selected points at which it is defined. */
export function meanRatio(evidence: Evidence, quantity: Quantity, selection: Selection = {}): Estimate | null {
  const { top = Infinity, ...values } = selection;
  const points = [...evidence.sr.values()]
    .map(({ row }) => row)
    .filter((row) => row.threshold <= top)
    .filter((row) => Object.entries(values).every(([key, value]) => row[key as keyof GridPoint] === value));
  if (points.length === 0)
    throw new InputError(`the sweep has no point with ${JSON.stringify(selection)}; add it to the sweep`);
  return jackknife(evidence, (sample) => mean(points.flatMap((point) => sample.gain(quantity, point) ?? [])));
}
