import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../lib/errors';
import { gainCsv, parseSweepState, sweepCsv, sweepJson } from '../lib/formats/sweep';
import { onFile, readText } from '../lib/node/read';
import { refuseToOverwrite, writeFiles } from '../lib/node/write';
import type { SweepResult } from '../lib/sweep/result';
import type { Shard, SweepState } from '../lib/sweep/state';

const SHARD_FILE = /^shard-\d+-of-\d+\.json$/;

export function stateFile(folder: string, shard?: Shard): string {
  return join(folder, shard ? `shard-${shard.index}-of-${shard.count}.json` : 'sweep.json');
}

export function writeState(file: string, state: SweepState): void {
  writeFiles({ [file]: sweepJson(state) });
}

export function readState(file: string): SweepState {
  return parseSweepState(file, readText(file));
}

export const TABLE_FILES = ['sweep.csv', 'gain.csv'];

/** A finished sweep's state and tables, as one set. */
export function writeSweep(folder: string, state: SweepState, result: SweepResult, inputs: readonly string[]): void {
  const [sweepFile, gainFile] = TABLE_FILES.map((name) => join(folder, name));
  // The state may be an input: a sweep can take its scenario from the file that it resumes.
  refuseToOverwrite(inputs, [sweepFile, gainFile]);
  writeFiles({ [stateFile(folder)]: sweepJson(state), [sweepFile]: sweepCsv(result), [gainFile]: gainCsv(result) });
}

/** The shard at `path`, or those in it. */
export function shardFiles(path: string): string[] {
  if (!onFile(path, () => statSync(path)).isDirectory()) return [path];
  const names = onFile(path, () => readdirSync(path)).filter((name) => SHARD_FILE.test(name));
  if (names.length === 0) throw new InputError(`${path} holds no shards; name the --out folder of "sweep --shard"`);
  return names.sort().map((name) => join(path, name));
}
