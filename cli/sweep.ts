import { existsSync } from 'node:fs';
import { Command, InvalidArgumentError } from 'commander';
import { InputError } from '../lib/errors';
import { sweepCsv } from '../lib/formats/sweep';
import { continueSweep } from '../lib/node/sweep';
import { refuseToOverwrite, refuseUnwritable, saveAndPrint } from '../lib/node/write';
import type { Scenario } from '../lib/scenario/schema';
import { sweepWarnings } from '../lib/scenario/validity';
import type { TieBreak } from '../lib/schedule/problem';
import { summarise } from '../lib/sweep/result';
import { emptyState, mergeStates, sweepDifference, WHOLE } from '../lib/sweep/state';
import type { Shard, SweepState } from '../lib/sweep/state';
import { count, inputFiles, numberList, scenarioFrom, studyCommand, terminalProgress, warn } from './options';
import type { StudyFlags } from './options';
import { readState, shardFiles, stateFile, TABLE_FILES, writeState, writeSweep } from './sweep-folder';

interface Flags extends StudyFlags {
  users?: number[];
  slots?: number[];
  lambda?: number[];
  thresholds?: number[];
  drops?: number;
  tieBreak?: TieBreak;
  jobs?: number;
  shard?: Shard;
}

const SAVE_EVERY_MS = 1000;

function shard(text: string): Shard {
  const [index, count] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [0, 0];
  if (index < 1 || index > count) throw new InvalidArgumentError('Write i/n with i from 1 to n, such as 2/8.');
  return { index, count };
}

function startingState(file: string | undefined, scenario: Scenario, part: Shard): SweepState {
  if (file === undefined || !existsSync(file)) return emptyState(scenario, part);
  const state = readState(file);
  const sameShard = state.shard.index === part.index && state.shard.count === part.count;
  const difference = sameShard ? sweepDifference(state.scenario, scenario) : 'shard';
  if (difference) {
    throw new InputError(
      `${file} holds a sweep of another scenario: "${difference}" differs; choose another --out folder`,
    );
  }
  process.stderr.write(`resuming ${file} after ${state.dropsDone} drops\n`);
  return state;
}

/** Prints a finished sweep, and saves it if there is a folder. */
function reportSweep(state: SweepState, folder: string | undefined, inputs: readonly string[]): Promise<void> {
  const result = summarise(state);
  if (result.unproven > 0) warn(`schedules not proven optimal: ${result.unproven}; see the "unproven" column`);
  return saveAndPrint(() => folder !== undefined && writeSweep(folder, state, result, inputs), sweepCsv(result));
}

async function run(flags: Flags): Promise<void> {
  const { users, slots, lambda, thresholds, drops, tieBreak, jobs, out } = flags;
  const scenario = scenarioFrom(flags, { sweep: { users, slots, lambda, thresholds, drops, tieBreak } });
  if (flags.shard && out === undefined) throw new InputError('--shard needs --out, the folder that merge will read');
  const inputs = inputFiles(flags);
  if (out !== undefined) refuseUnwritable(out, TABLE_FILES, inputs);
  sweepWarnings(scenario).forEach(warn);
  const file = out === undefined ? undefined : stateFile(out, flags.shard);
  const state = startingState(file, scenario, flags.shard ?? WHOLE);

  let savedMs = -Infinity;
  const save = (): void => {
    if (file !== undefined) writeState(file, state);
    savedMs = performance.now();
  };
  const { onProgress: report, clear } = terminalProgress();
  const interrupt = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => interrupt.abort(signal));
  try {
    await continueSweep(state, {
      jobs,
      signal: interrupt.signal,
      onProgress: (progress) => {
        report(progress);
        if (performance.now() - savedMs > SAVE_EVERY_MS) save();
      },
    });
  } catch (error) {
    if (!interrupt.signal.aborted) throw error;
    process.exitCode = interrupt.signal.reason === 'SIGINT' ? 130 : 143;
  }
  clear();
  // An interrupt before the first block leaves no file, so that the folder stays free for a corrected scenario.
  if (interrupt.signal.aborted ? state.blocksDone > 0 : flags.shard) save();
  if (interrupt.signal.aborted) process.stderr.write(`interrupted${file ? '; the same command resumes' : ''}\n`);
  else if (flags.shard) process.stderr.write(`wrote ${file}\n`);
  else await reportSweep(state, out, inputs);
}

export const sweepCommand = studyCommand('sweep')
  .description('compare both repeaters over random user drops')
  .option('--users <list>', 'values of K, such as 10,40', numberList)
  .option('--slots <list>', 'values of Q', numberList)
  .option('--lambda <list>', 'values of λ, such as --lambda=-1,1,2', numberList)
  .option('--thresholds <list>', 'in bit/s/Hz, such as 2,8 or 0:20:1', numberList)
  .option('--drops <n>', 'random layouts for each point', count)
  .option('--jobs <n>', 'worker threads (default: one a core)', count)
  .option('--shard <i/n>', 'run part i of n, counted from 1, for merge to join', shard)
  .option('--out <folder>', 'save the results here, and resume from here')
  .action(run);

function merge(paths: string[], { out }: { out?: string }): Promise<void> {
  const files = paths.flatMap(shardFiles);
  const state = mergeStates(files.map((name) => ({ name, state: readState(name) })));
  if (out !== undefined) {
    const file = stateFile(out);
    refuseUnwritable(out, TABLE_FILES, files);
    refuseToOverwrite(files, [file]);
    if (existsSync(file) && sweepDifference(readState(file).scenario, state.scenario)) {
      throw new InputError(`${file} holds a sweep of another scenario; choose another --out folder`);
    }
  }
  return reportSweep(state, out, files);
}

export const mergeCommand = new Command('merge')
  .description('join the shards of one sweep')
  .argument('<shards...>', 'shard files, or folders of them')
  .option('--out <folder>', 'save the results here')
  .action(merge);
