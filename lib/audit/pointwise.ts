// The claims that can be tried at a single threshold, for the picture of them and for `verdict`.
import type { GridPoint } from '../sweep/grid';
import { atBothQ, CLAIMED_GRID, gradeOf, holds, priced, SMALL_BENEFIT, TWICE } from './claims';
import type { Claimed, Grade, Setting } from './claims';
import { jackknife } from './evidence';
import type { Contender, Evidence, Quantity, Sample } from './evidence';

export interface PointTrial {
  claim: string;
  /** What is held fixed, such as "Q = 6". */
  group: string;
  /** The threshold. */
  at: number;
  grade: Grade | null;
  /** By the strict rule, under which a gain well above 2 is not "twice". */
  passes: boolean | null;
}

interface PointClaim {
  claim: string;
  groups: [name: string, setting: Setting][];
  measure(sample: Sample, point: GridPoint, lowest: number): number;
  claimed: Claimed;
  /** The grades that pass the strict rule; by default those that hold. */
  passing?: Grade[];
}

const byQ = (users: number): PointClaim['groups'] => atBothQ(users).map((setting) => [`Q = ${setting.slots}`, setting]);
const byK = (lambda: number): PointClaim['groups'] =>
  CLAIMED_GRID.users.map((users) => [`K = ${users}${lambda > 0 ? `, λ = ${lambda}` : ''}`, priced(users, lambda)]);

const gain =
  (quantity: Quantity, rival?: Contender) =>
  (sample: Sample, point: GridPoint): number =>
    sample.gain(quantity, point, rival);
const xiGain = gain('sumRate');
const rise: PointClaim['measure'] = (sample, point, lowest) =>
  point.threshold > lowest ? xiGain(sample, point) - xiGain(sample, { ...point, threshold: lowest }) : NaN;

const twice = { groups: byQ(10), claimed: TWICE, passing: ['as claimed', 'too close to call'] as Grade[] };

const POINT_CLAIMS: PointClaim[] = [
  { claim: 'K = 10: twice the users', measure: gain('served'), ...twice },
  { claim: 'K = 10: twice the ξ', measure: xiGain, ...twice },
  {
    claim: 'K = 40: the gain shrinks',
    groups: byQ(40),
    measure: (sample, point) => xiGain(sample, { ...point, users: 10 }) - xiGain(sample, point),
    claimed: [0, Infinity],
  },
  { claim: 'K = 40: a small benefit remains', groups: byQ(40), measure: xiGain, claimed: SMALL_BENEFIT },
  {
    claim: 'λ = −1: the gain does not rise',
    groups: byK(-1),
    measure: (...given) => -rise(...given),
    claimed: [0, Infinity],
    passing: ['as claimed', 'too close to call'],
  },
  { claim: 'λ > 0: the gain rises', groups: [...byK(1), ...byK(2)], measure: rise, claimed: [0, Infinity] },
  {
    claim: 'The ASR is more than two SRs',
    groups: byQ(10),
    measure: gain('sumRate', 'twoSrs'),
    claimed: [1, Infinity],
  },
];

export function pointTrials(evidence: Evidence): PointTrial[] {
  const { thresholds } = evidence;
  return POINT_CLAIMS.flatMap(({ claim, groups, measure, claimed, passing }) =>
    groups.flatMap(([group, setting]) =>
      thresholds.map((threshold) => {
        const measured = jackknife(evidence, (sample) => measure(sample, { ...setting, threshold }, thresholds[0]));
        const grade = gradeOf(measured, claimed);
        return { claim, group, at: threshold, grade, passes: grade && (passing?.includes(grade) ?? holds(grade)) };
      }),
    ),
  );
}
