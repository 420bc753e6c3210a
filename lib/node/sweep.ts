import { randomUUID } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { serialize } from 'node:v8';
import { range } from '../arrays';
import { designAhead } from '../codebook/codebook';
import type { Beam } from '../codebook/sectors';
import { InputError } from '../errors';
import { LIMITS } from '../limits';
import { checkRunOptions } from '../progress';
import type { RunOptions } from '../progress';
import { changeScenario } from '../scenario/change';
import type { Repeater } from '../scenario/repeater';
import { REPEATERS } from '../scenario/schema';
import type { Scenario } from '../scenario/schema';
import { summarise } from '../sweep/result';
import type { SweepResult } from '../sweep/result';
import { sweptRepeaters } from '../sweep/simulate';
import { addNextBlock, blockAt, blocksOfShard, emptyState, WHOLE } from '../sweep/state';
import type { SweepState } from '../sweep/state';
import { withWorkers } from './pool';
import type { BlockTask, SetUp } from './worker';

export interface SweepOptions extends RunOptions {
  /** Worker threads; by default one a core. The result does not depend on it. */
  jobs?: number;
}

/** Blocks queued for each worker, so that none waits while results are added in order. */
const BLOCKS_AHEAD = 8;

/** Both repeaters. Slow codebooks are designed in a worker, which leaves this thread free to hear an interrupt. */
async function buildRepeaters(scenario: Scenario, threads: number, signal?: AbortSignal): Promise<Repeater[]> {
  for (const name of REPEATERS) {
    await designAhead({ ...scenario.codebook, ...scenario[name] }, async (spec) => {
      const beams: Beam[] | string = await withWorkers(threads, signal, (pool) => pool.run(spec, { name: 'design' }));
      if (typeof beams === 'string') throw new InputError(`"${name}": ${beams}`);
      return beams;
    });
  }
  return sweptRepeaters(scenario);
}

/** In shared memory, so that every task can carry it without a copy. */
function share(setUp: SetUp): BlockTask['setUp'] {
  const serialised = serialize(setUp);
  const bytes = new Uint8Array(new SharedArrayBuffer(serialised.length));
  bytes.set(serialised);
  return { id: randomUUID(), bytes };
}

/** Runs the blocks that `state` still lacks. The state is whole after each, so `onProgress` may save it. */
export async function continueSweep(state: SweepState, options: SweepOptions): Promise<void> {
  const { scenario } = state;
  const { jobs = Math.min(availableParallelism(), LIMITS.jobs), signal, onProgress } = options;
  if (!Number.isInteger(jobs) || jobs < 1 || jobs > LIMITS.jobs) {
    throw new InputError(`"jobs" must be a whole number from 1 to ${LIMITS.jobs}`);
  }
  const resumedAt = state.blocksDone;
  const blocks = blocksOfShard(state);
  if (resumedAt === blocks) return;
  const threads = Math.min(jobs, blocks - resumedAt);
  const setUp = share({ scenario, repeaters: await buildRepeaters(scenario, threads, signal) });
  // Reused, because a fresh array for each block would pile up between garbage collections.
  const buffers = range(BLOCKS_AHEAD * threads).map(
    () => new Float64Array(new SharedArrayBuffer(8 * state.sums.length)),
  );
  const running: Promise<Float64Array>[] = [];
  await withWorkers(threads, signal, async (pool) => {
    while (state.blocksDone < blocks) {
      signal?.throwIfAborted();
      while (running.length < Math.min(buffers.length, blocks - state.blocksDone)) {
        const nth = state.blocksDone + running.length;
        const sums = buffers[nth % buffers.length].fill(0);
        const task = pool.run({ setUp, block: blockAt(state, nth), sums }, { name: 'simulateBlock' }).then(() => sums);
        // A failure surfaces when the block's turn comes; those after it are abandoned.
        task.catch(() => undefined);
        running.push(task);
      }
      addNextBlock(state, await running.shift()!);
      onProgress?.({ fraction: state.blocksDone / blocks });
    }
  });
}

/** Schedules both repeaters on the same random drops, at every combination of the values in `scenario.sweep`. */
export async function sweep(scenario: Scenario, options: SweepOptions = {}): Promise<SweepResult> {
  checkRunOptions(options, 'jobs');
  const state = emptyState(changeScenario(scenario, {}), WHOLE);
  await continueSweep(state, options);
  return summarise(state);
}
