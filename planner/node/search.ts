// The search for a mount, with its places shared out among the cores.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { range } from '../../lib/arrays';
import { withWorkers } from '../../lib/node/pool';
import { packageRoot } from '../../lib/node/read';
import { placementOf, searchSurvey } from '../search/placement';
import type { Placement } from '../search/placement';
import type { Candidates } from '../search/places';
import { turner } from '../search/turning';
import type { Candidate, Turned } from '../search/turning';
import type { Site } from '../site/site';
import { surveyCell } from '../cell/survey';
import type { CellSurvey, SurveyedUser } from '../cell/survey';

/** Fewer links than this are traced before a worker has started. */
const LEAST_LINKS = 20_000;
/** Each worker holds its own copy of the town. */
const MOST_WORKERS = 8;
const PLACES_A_TASK = 8;

interface Task {
  /** A serialised site and its surveyed users, which a worker unpacks once a search. */
  setUp: { id: string; bytes: Uint8Array };
  candidates: Candidate[];
}

let search: { id: string; turn: ReturnType<typeof turner> } | undefined;

/** Piscina calls this in a worker thread. */
export default function turnAll({ setUp: { id, bytes }, candidates }: Task): Turned[] {
  if (search?.id !== id) {
    const { site, users } = deserialize(bytes.slice()) as { site: Site; users: SurveyedUser[] };
    search = { id, turn: turner(surveyCell(site, { known: users })) };
  }
  return candidates.map((candidate) => search!.turn(candidate, 1));
}

/** As `searchSurvey`, and with the same result. Only the tracer's search is shared out. */
export async function searchOnAllCores(
  survey: CellSurvey,
  found: Candidates,
  advance: (fraction: number) => void,
): Promise<Placement> {
  const threads = Math.min(MOST_WORKERS, availableParallelism());
  const { candidates } = found;
  if (
    !survey.model.isCostly ||
    threads < 2 ||
    candidates.length < 4 * PLACES_A_TASK ||
    candidates.length * survey.users.length < LEAST_LINKS
  )
    return searchSurvey(survey, advance, found);
  const packed = serialize({ site: { ...survey.site, users: survey.spots }, users: survey.users });
  const bytes = new Uint8Array(new SharedArrayBuffer(packed.length));
  bytes.set(packed);
  const setUp = { id: crypto.randomUUID(), bytes };
  const tasks = Math.ceil(candidates.length / PLACES_A_TASK);
  let done = 0;
  const turned = await withWorkers(threads, undefined, (pool) =>
    Promise.all(
      range(tasks).map(async (i): Promise<Turned[]> => {
        const task: Task = { setUp, candidates: candidates.slice(i * PLACES_A_TASK, (i + 1) * PLACES_A_TASK) };
        const own = await pool.run(task, {
          filename: join(packageRoot, 'dist', 'planner', 'node', 'search.js'),
        });
        advance(++done / (tasks + 1));
        return own;
      }),
    ),
  );
  return placementOf(survey, found, turned.flat());
}
