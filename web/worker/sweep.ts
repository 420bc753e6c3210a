// A sweep in short steps, with the blocks and sums of `asr sweep`, and so with its numbers.
import { scenarioFromJson } from '../../lib/formats/scenario';
import { sweepCsv } from '../../lib/formats/sweep';
import type { JsonObject } from '../../lib/formats/text/json';
import { dropsOfBlock } from '../../lib/sweep/grid';
import { summarise } from '../../lib/sweep/result';
import type { SweepRow } from '../../lib/sweep/result';
import { dropSimulator, sweptRepeaters } from '../../lib/sweep/simulate';
import type { DropSimulator } from '../../lib/sweep/simulate';
import { addNextBlock, emptyState, WHOLE } from '../../lib/sweep/state';
import type { SweepState } from '../../lib/sweep/state';
import { lastOf } from './files';

const STEP_MS = 120;

const lastSweep = lastOf<{ state: SweepState; addDrop: DropSimulator }>();

export async function simulateNextBlock(state: SweepState, addDrop: DropSimulator): Promise<void> {
  const sums = new Float64Array(state.sums.length);
  const { first, end } = dropsOfBlock(state.scenario, state.blocksDone);
  for (let drop = first; drop < end; drop++) await addDrop(drop, sums);
  addNextBlock(state, sums);
}

/** Adds some drops to this scenario's sweep, and gives its results so far. */
export async function advanceSweep(json: JsonObject): Promise<{ rows: SweepRow[]; unproven: number; csv: string }> {
  const { state, addDrop } = await lastSweep(json, () => {
    const scenario = scenarioFromJson(json);
    return { state: emptyState(scenario, WHOLE), addDrop: dropSimulator(scenario, sweptRepeaters(scenario)) };
  });
  // Early steps are short, since that is when the intervals change most.
  const endMs = performance.now() + STEP_MS;
  const mostDrops = Math.min(state.scenario.sweep.drops, 1.5 * state.dropsDone + 1);
  while (state.dropsDone < mostDrops && performance.now() < endMs) await simulateNextBlock(state, addDrop);
  const result = summarise(state);
  return { rows: result.rows, unproven: result.unproven, csv: sweepCsv(result) };
}
