// Stands in for lib/node/sweep.ts: the same blocks and sums, on one thread.
import { checkRunOptions, progressFrom } from '../../../lib/progress';
import type { RunOptions } from '../../../lib/progress';
import { changeScenario } from '../../../lib/scenario/change';
import type { Scenario } from '../../../lib/scenario/schema';
import { summarise } from '../../../lib/sweep/result';
import type { SweepResult } from '../../../lib/sweep/result';
import { dropSimulator, sweptRepeaters } from '../../../lib/sweep/simulate';
import { blocksOfShard, emptyState, WHOLE } from '../../../lib/sweep/state';
import type { SweepState } from '../../../lib/sweep/state';
import { simulateNextBlock } from '../../worker/sweep';

export async function continueSweep(state: SweepState, { signal, onProgress }: RunOptions): Promise<void> {
  const addDrop = dropSimulator(state.scenario, sweptRepeaters(state.scenario));
  const advance = progressFrom({ signal, onProgress });
  const blocks = blocksOfShard(state);
  while (state.blocksDone < blocks) {
    await simulateNextBlock(state, addDrop);
    advance(state.blocksDone / blocks);
  }
}

export async function sweep(scenario: Scenario, options: RunOptions = {}): Promise<SweepResult> {
  checkRunOptions(options, 'jobs');
  const state = emptyState(changeScenario(scenario, {}), WHOLE);
  await continueSweep(state, options);
  return summarise(state);
}
