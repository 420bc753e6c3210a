import { z } from 'zod';
import { InputError, within } from '../errors';
import type { SweepResult } from '../sweep/result';
import { blocksOfShard, emptyState } from '../sweep/state';
import type { SweepState } from '../sweep/state';
import type { Estimate } from '../sweep/statistics';
import { resultRecord, scenarioOfResult } from './scenario';
import { parseJsonObject } from './text/json';
import { toCsv, toJson } from './text/output';
import type { DataRow } from './text/output';
import { checkVersion, VERSION } from './version';

const FORMAT = 'asr-sweep';
const FORMAT_VERSION = 1;

const savedState = z.object({
  scenario: z.record(z.string(), z.unknown()),
  shard: z
    .object({ index: z.int().min(1), count: z.int().min(1).max(1e6) })
    .refine(({ index, count }) => index <= count),
  blocksDone: z.int().min(0),
  dropsDone: z.int().min(0),
  sums: z.string().regex(/^[\d ]+$/),
});

export function sweepJson(state: SweepState): string {
  const header = { format: FORMAT, version: FORMAT_VERSION, software: VERSION };
  return toJson({ ...header, ...state, ...resultRecord(state.scenario), sums: state.sums.join(' ') });
}

export function parseSweepState(file: string, text: string): SweepState {
  const json = parseJsonObject(file, text);
  return within(file, () => {
    if (json.format !== FORMAT) throw new InputError('this is not a saved sweep; name one, or choose another folder');
    checkVersion(json.version, FORMAT_VERSION);
    const damaged = new InputError('the saved sweep is damaged; delete it and run its sweep command again');
    const { data } = savedState.safeParse(json);
    if (!data) throw damaged;
    const state = { ...data, scenario: scenarioOfResult(json), sums: data.sums.split(' ').map(BigInt) };
    const whole = state.sums.length === emptyState(state.scenario, state.shard).sums.length;
    if (!whole || state.blocksDone > blocksOfShard(state)) throw damaged;
    return state;
  });
}

function estimateColumns(name: string, estimate: Estimate | null, meanName = `${name}_mean`): DataRow {
  const { mean = null, low = null, high = null } = estimate ?? {};
  return { [meanName]: mean, [`${name}_ci95_low`]: low, [`${name}_ci95_high`]: high };
}

export function sweepCsv({ rows, hardware }: SweepResult): string {
  return toCsv(
    rows.map(({ served, sumRate, misaligned, beamsUsed, unproven, ...point }) => ({
      ...point,
      ...estimateColumns('served', served),
      ...estimateColumns('sum_rate', sumRate),
      ...estimateColumns('misaligned', misaligned),
      beams_mean: beamsUsed,
      unproven,
      codebook: hardware[point.repeater].codebook,
      repeater_gain_db: hardware[point.repeater].repeaterGainDb,
      gain_cap: hardware[point.repeater].gainCap,
    })),
  );
}

export function gainCsv({ gains }: SweepResult): string {
  return toCsv(
    gains.map(({ served, sumRate, ...point }) => ({
      ...point,
      ...estimateColumns('served_gain', served, 'served_gain'),
      ...estimateColumns('sum_rate_gain', sumRate, 'sum_rate_gain'),
    })),
  );
}
