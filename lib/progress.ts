import { InputError } from './errors';
import { checkOptions } from './options';

export interface Progress {
  /** From 0 to 1. */
  fraction: number;
  remainingS: number;
}

export interface RunOptions {
  /** Aborting stops the work and rejects its promise. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** Also refuses a reader's function, which belongs elsewhere. `more` names any options beside the usual two. */
export function checkRunOptions(options: object, ...more: string[]): void {
  const key = ['scheduler', 'channel'].find((name) => name in options);
  if (key) throw new InputError(`a ${key} of your own is no option here; give it to compare(scenario, { ${key} })`);
  checkOptions(options, [...more, 'signal', 'onProgress']);
}

/** A function to call with the part of the work that is done. It reports that, and throws if the work is aborted. */
export function progressFrom(options: RunOptions): (fraction: number) => void {
  checkRunOptions(options);
  const { signal, onProgress } = options;
  const startMs = performance.now();
  return (fraction) => {
    signal?.throwIfAborted();
    if (fraction > 0)
      onProgress?.({ fraction, remainingS: ((performance.now() - startMs) / 1000) * (1 / fraction - 1) });
  };
}

function describeDuration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Passes a line such as "40%, about 12 s left" to `write`, at most once in each interval. */
export function progressReporter(intervalMs: number, write: (text: string) => void): (progress: Progress) => void {
  let lastMs = performance.now();
  return ({ fraction, remainingS }) => {
    if (performance.now() - lastMs < intervalMs || fraction === 1) return;
    lastMs = performance.now();
    write(`${Math.floor(100 * fraction)}%, about ${describeDuration(remainingS)} left`);
  };
}

/** Called with the part of the work that is done, from 0 to 1. */
export type Advance = (fraction: number) => void;
