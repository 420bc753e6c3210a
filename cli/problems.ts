import { distance } from 'fastest-levenshtein';
import { describeUnknownKey, InputError } from '../lib/errors';
import { mapJsonLines } from '../lib/formats/text/json';
import { PROBLEM_KEYS, validateProblem } from '../lib/schedule/problem';
import type { Problem, TieBreak } from '../lib/schedule/problem';

/** The time limit comes from --time-limit, so in a file it is a label like any other. */
const FILE_KEYS = PROBLEM_KEYS.filter((key) => key !== 'timeLimitS');

/** Keys and words may have any letter case, since a missed key would pass for the default. */
function inLowerCase(record: Record<string, unknown>): Record<string, unknown> {
  const lower = (text: string): string => text.trim().toLowerCase();
  const entries = Object.entries(record).filter(
    ([key, value]) => value !== null && (key === lower(key) || (record[lower(key)] ?? null) === null),
  );
  return Object.fromEntries(
    entries.map(([key, value]) => [lower(key), typeof value === 'string' ? lower(value) : value]),
  );
}

const sortedLetters = (word: string): string => [...word].sort().join('');

/** Whether `given` differs from a key of ours only by letters swapped, or by one letter or, in a long key, two. */
function isNearMiss(given: string, ours: string): boolean {
  const mostEdits = ours.length > 8 && given.length <= ours.length ? 2 : 1;
  return given[0] === ours[0] && (distance(given, ours) <= mostEdits || sortedLetters(given) === sortedLetters(ours));
}

/** A file may carry labels of its own. One that looks meant for us would leave a default in force, and is refused. */
function refuseNearMisses(record: Record<string, unknown>, tieBreak: TieBreak): void {
  for (const [key, value] of Object.entries(record)) {
    if (FILE_KEYS.includes(key)) continue;
    const letters = key.replace(/[\s_-]/g, '');
    if (letters === 'tiebreak' && value !== tieBreak)
      throw new InputError('a problem cannot set its own tie-break; give it with --tie-break, or remove the key');
    const meant = FILE_KEYS.find((ours) => isNearMiss(letters, ours) || (letters.endsWith(ours) && !(ours in record)));
    if (meant) throw new InputError(`${describeUnknownKey(key, [meant])}. If it is a label of yours, rename it`);
  }
}

/** Scheduling problems, one JSON object a line, that are to be solved under `tieBreak`. */
export function parseProblems(file: string, text: string, tieBreak: TieBreak): Problem[] {
  if (text.trim() === '') throw new InputError(`${file}: the file is empty; give one JSON problem a line`);
  return mapJsonLines(file, text, (given) => {
    const record = inLowerCase(given);
    refuseNearMisses(record, tieBreak);
    const problem = Object.fromEntries(FILE_KEYS.map((key) => [key, record[key]])) as unknown as Problem;
    validateProblem(problem);
    return problem;
  });
}
