import { hardwareOf, mountRepeater } from '../scenario/repeater';
import type { Hardware } from '../scenario/repeater';
import { REPEATERS } from '../scenario/schema';
import type { RepeaterName, Scenario } from '../scenario/schema';
import { sweepWarnings } from '../scenario/validity';
import { FIELD, gridOf, offsetOf } from './grid';
import type { GridPoint } from './grid';
import { FIXED_POINT } from './state';
import type { SweepState } from './state';
import { estimateMean, estimateRatio } from './statistics';
import type { Estimate, Moments } from './statistics';

/** One repeater at one point. Each estimate is a mean over the drops. */
export interface SweepRow extends GridPoint {
  repeater: RepeaterName;
  drops: number;
  served: Estimate;
  /** ξ in bit/s/Hz. */
  sumRate: Estimate;
  /** Users who were scheduled from mistaken angles and fell below the threshold. They do not count as served. */
  misaligned: Estimate;
  beamsUsed: number;
  /** Drops whose schedule is not proven optimal. */
  unproven: number;
}

/** The ASR's mean over the SR's; null where the SR's is 0 or too uncertain. */
export interface GainRow extends GridPoint {
  drops: number;
  served: Estimate | null;
  sumRate: Estimate | null;
}

export interface SweepResult {
  scenario: Scenario;
  /** Each repeater's design of beams, its amplifier gain, and the cap that sets that gain. */
  hardware: Record<RepeaterName, Hardware>;
  rows: SweepRow[];
  gains: GainRow[];
  /** Schedules, in the whole sweep, that are not proven optimal. */
  unproven: number;
  /** Where the scenario goes beyond what its models, or its hardware, allow. */
  warnings: string[];
}

export function summarise({ scenario, sums, dropsDone: drops }: SweepState): SweepResult {
  const grid = drops > 0 ? gridOf(scenario) : [];
  const total = (point: number, repeater: number, field: keyof typeof FIELD): number =>
    Number(sums[offsetOf(point, repeater) + FIELD[field]]) / FIXED_POINT;
  const moments = (point: number, repeater: number, field: 'served' | 'sumRate' | 'misaligned'): Moments => ({
    sum: total(point, repeater, field),
    sumOfSquares: total(point, repeater, `${field}Squared`),
  });
  const rows = REPEATERS.flatMap((repeater, index) =>
    grid.map((point, i) => ({
      repeater,
      ...point,
      drops,
      served: estimateMean(moments(i, index, 'served'), drops),
      sumRate: estimateMean(moments(i, index, 'sumRate'), drops),
      misaligned: estimateMean(moments(i, index, 'misaligned'), drops),
      beamsUsed: total(i, index, 'beams') / drops,
      unproven: total(i, index, 'unproven'),
    })),
  );
  const gains = grid.map((point, i) => {
    const ratio = (field: 'served' | 'sumRate'): Estimate | null =>
      estimateRatio(moments(i, 0, field), moments(i, 1, field), total(i, 0, `${field}Product`), drops);
    return { ...point, drops, served: ratio('served'), sumRate: ratio('sumRate') };
  });
  const unproven = rows.reduce((count, row) => count + row.unproven, 0);
  const hardware = { asr: hardwareOf(mountRepeater(scenario, 'asr')), sr: hardwareOf(mountRepeater(scenario, 'sr')) };
  return { scenario, hardware, rows, gains, unproven, warnings: sweepWarnings(scenario) };
}
