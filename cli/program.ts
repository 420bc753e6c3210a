import { Command, CommanderError } from 'commander';
import { InputError } from '../lib/errors';
import { VERSION } from '../lib/formats/version';
import { cellCommand } from './cell';
import { codebookCommand } from './codebook';
import { initCommand } from './init';
import { planCommand } from './plan';
import { scheduleCommand } from './schedule';
import { siteCommand } from './site';
import { mergeCommand, sweepCommand } from './sweep';
import { traceCommand } from './trace';

const BAD_INPUT = 2;

const program = new Command('asr')
  .description('Schedules, sweeps and site plans for the tri-sectoral smart repeater')
  .version(VERSION)
  .exitOverride();
for (const verb of [
  planCommand,
  siteCommand,
  cellCommand,
  traceCommand,
  sweepCommand,
  mergeCommand,
  scheduleCommand,
  codebookCommand,
  initCommand,
]) {
  program.addCommand(verb.exitOverride());
}

/** Runs one command. Bad input prints its message alone, and sets the exit code. */
export async function runCommand(args: readonly string[]): Promise<void> {
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : BAD_INPUT;
    else if (error instanceof InputError) {
      process.stderr.write(`error: ${error.message}\n`);
      process.exitCode = BAD_INPUT;
    } else throw error;
  }
}
