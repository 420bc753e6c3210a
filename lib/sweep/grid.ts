import type { Scenario } from '../scenario/schema';
import { sweepTieBreak } from '../scenario/settled';

export interface GridPoint {
  users: number;
  slots: number;
  lambda: number;
  threshold: number;
}

export const keyOf = ({ users, slots, lambda, threshold }: GridPoint): string =>
  `${users} ${slots} ${lambda} ${threshold}`;

/** The sweep's points, in the order of its output. */
export function gridOf({ sweep }: Scenario): GridPoint[] {
  return sweep.users.flatMap((users) =>
    sweep.slots.flatMap((slots) =>
      sweep.lambda.flatMap((lambda) => sweep.thresholds.map((threshold) => ({ users, slots, lambda, threshold }))),
    ),
  );
}

/** What is summed over drops, for each point and repeater. A product is the ASR's value times the SR's. */
export const FIELD = {
  served: 0,
  servedSquared: 1,
  servedProduct: 2,
  sumRate: 3,
  sumRateSquared: 4,
  sumRateProduct: 5,
  misaligned: 6,
  misalignedSquared: 7,
  beams: 8,
  unproven: 9,
} as const;
const FIELDS = Object.keys(FIELD).length;

/** Where the fields of one point and repeater (0 for the ASR, 1 for the SR) begin in the flat list of sums. */
export const offsetOf = (point: number, repeater: number): number => (2 * point + repeater) * FIELDS;

/** Drops in one unit of work. It depends on the scenario alone, so that sums round alike for any jobs or shards. */
function dropsPerBlock(scenario: Scenario): number {
  const { sweep, frame } = scenario;
  const slow = frame.cap === 'slot' || frame.subchannels > 16 || Math.max(...sweep.users) > 100;
  const most = slow ? 1 : sweepTieBreak(scenario) === 'rate-blind' ? 50 : 5;
  return Math.min(most, Math.ceil(sweep.drops / 64));
}

export function blockCount(scenario: Scenario): number {
  return Math.ceil(scenario.sweep.drops / dropsPerBlock(scenario));
}

/** The drops from `first` up to, but not including, `end`. */
export function dropsOfBlock(scenario: Scenario, block: number): { first: number; end: number } {
  const size = dropsPerBlock(scenario);
  return { first: block * size, end: Math.min(scenario.sweep.drops, (block + 1) * size) };
}
