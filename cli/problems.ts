import { InputError } from '../lib/errors';
import { mapJsonLines } from '../lib/formats/text/json';
import type { JsonObject } from '../lib/formats/text/json';
import { misspellings } from '../lib/options';
import { PROBLEM_KEYS, validateProblem, withoutSweepThresholds } from '../lib/schedule/problem';
import type { Problem } from '../lib/schedule/problem';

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

/** Scheduling problems, one JSON object a line. Other keys are ignored, with a warning if they look meant for us. */
export function parseProblems(file: string, text: string): { problems: Problem[]; warnings: string[] } {
  if (text.trim() === '') throw new InputError(`${file}: the file is empty; give one JSON problem a line`);
  const warnings = new Set<string>();
  const problems = mapJsonLines(file, text, (given) => {
    const record = withoutSweepThresholds(inLowerCase(given) as JsonObject & Problem);
    for (const slip of misspellings(record, PROBLEM_KEYS)) warnings.add(`${file}: ignoring the ${slip.text}`);
    if (Object.keys(record).some((key) => /^tie.?break$/.test(key)))
      warnings.add(`${file}: a tie-break in the file is ignored; give it with --tie-break`);
    const problem = Object.fromEntries(PROBLEM_KEYS.map((key) => [key, record[key]])) as unknown as Problem;
    validateProblem(problem);
    return problem;
  });
  return { problems, warnings: [...warnings] };
}
