// The paper's claims about its curves, each as one number over a range of thresholds. Notebook 11 prints the rules.
import { argMax, mean } from '../arrays';
import type { GridPoint } from '../sweep/grid';
import type { Estimate } from '../sweep/statistics';
import { jackknife, sampleOf } from './evidence';
import type { Contender, Evidence, Quantity, Sample } from './evidence';

/** The points that the paper plots. Its Fig. 6 has the positive prices, at the larger Q alone. */
export const CLAIMED_GRID = { users: [10, 40], slots: [1, 6], lambda: [-1, 1, 2] };
export const TWICE: Claimed = [1.8, 2.2];
export const SMALL_BENEFIT: Claimed = [1, 1.5];

export const GRADES = ['more than claimed', 'as claimed', 'too close to call', 'less than claimed'] as const;
export type Grade = (typeof GRADES)[number];

/** The values of a measure that bear a claim out. */
export type Claimed = [least: number, most: number];

export function gradeOf(estimate: Estimate | null, [least, most]: Claimed): Grade | null {
  if (!estimate || estimate.low === null || estimate.high === null) return null;
  if (estimate.high < least) return 'less than claimed';
  if (estimate.low <= least) return 'too close to call';
  return estimate.low > most ? 'more than claimed' : 'as claimed';
}

/** Whether a verdict bears its claim out: as claimed, or more. */
export const holds = (grade: Grade | null): boolean => grade === 'as claimed' || grade === 'more than claimed';

export interface Claim {
  name: string;
  rule: string;
  claimed: Claimed;
  /** It speaks of the shape of whole curves, which a short range would cut off. */
  wholeCurves?: true;
  measure(sample: Sample, thresholds: number[]): number;
}

export type Setting = Omit<GridPoint, 'threshold'>;
export const atBothQ = (users: number): Setting[] => CLAIMED_GRID.slots.map((slots) => ({ users, slots, lambda: -1 }));
const [FEW, MANY] = CLAIMED_GRID.users.map(atBothQ);
export const priced = (users: number, lambda: number): Setting => ({ users, slots: 6, lambda });

function gains(
  sample: Sample,
  quantity: Quantity,
  settings: Setting[],
  thresholds: number[],
  rival?: Contender,
): number[] {
  return settings.flatMap((setting) =>
    thresholds.map((threshold) => sample.gain(quantity, { ...setting, threshold }, rival)),
  );
}

const meanGain =
  (quantity: Quantity, settings: Setting[], rival?: Contender): Claim['measure'] =>
  (sample, thresholds) =>
    mean(gains(sample, quantity, settings, thresholds, rival));

const leastGain =
  (quantity: Quantity): Claim['measure'] =>
  (sample, thresholds) =>
    Math.min(...gains(sample, quantity, FEW, thresholds));

const trend =
  (...settings: Setting[]): Claim['measure'] =>
  (sample, thresholds) => {
    const half = thresholds.length >> 1;
    const lower = thresholds.slice(0, half);
    const upper = thresholds.slice(thresholds.length - half);
    return mean(gains(sample, 'sumRate', settings, upper)) - mean(gains(sample, 'sumRate', settings, lower));
  };

/** The mean of `shape` over the curves of both repeaters. */
const meanShape =
  (
    quantity: Quantity,
    settings: Setting[],
    shape: (curve: number[], thresholds: number[]) => number,
  ): Claim['measure'] =>
  (sample, thresholds) => {
    const curves = (['asr', 'sr'] as const).flatMap((who) =>
      settings.map((setting) => thresholds.map((threshold) => sample.mean(who, quantity, { ...setting, threshold }))),
    );
    return thresholds.length > 1 ? mean(curves.map((curve) => shape(curve, thresholds))) : NaN;
  };

const peakThreshold = (settings: Setting[]): Claim['measure'] =>
  meanShape('sumRate', settings, (curve, thresholds) => thresholds[argMax(curve)]);

const peakHeight = meanShape(
  'sumRate',
  [...FEW, ...MANY],
  (curve) => Math.max(...curve) / Math.max(curve[0], curve.at(-1)!),
);
const LEAST_PEAK = 1.05;

const TREND = 'mean ratio of ξ over the upper half of the range, less that over the lower half';

export const CLAIMS: Claim[] = [
  {
    name: 'K = 10: twice the ξ, on average',
    rule: 'mean ratio of ξ',
    claimed: TWICE,
    measure: meanGain('sumRate', FEW),
  },
  {
    name: 'K = 10: twice the users, on average',
    rule: 'mean ratio of UEs',
    claimed: TWICE,
    measure: meanGain('served', FEW),
  },
  {
    name: 'Twice the ξ, averaged over K too',
    rule: 'mean ratio of ξ at K = 10 and 40',
    claimed: TWICE,
    measure: meanGain('sumRate', [...FEW, ...MANY]),
  },
  { name: 'K = 10: twice the ξ, throughout', rule: 'least ratio of ξ', claimed: TWICE, measure: leastGain('sumRate') },
  {
    name: 'K = 10: twice the users, throughout',
    rule: 'least ratio of UEs',
    claimed: TWICE,
    measure: leastGain('served'),
  },
  {
    name: 'Served users fall with the threshold',
    rule: 'share of a curve’s UEs lost from its first rate target to its last',
    claimed: [0.05, Infinity],
    wholeCurves: true,
    measure: meanShape('served', [...FEW, ...MANY], (curve) => 1 - curve.at(-1)! / curve[0]),
  },
  {
    name: 'ξ has a peak',
    rule: 'a curve’s top, over the higher of its two ends',
    claimed: [LEAST_PEAK, Infinity],
    wholeCurves: true,
    measure: peakHeight,
  },
  {
    name: 'The peak depends on K',
    rule: 'how far the top moves from K = 10 to 40, in bit/s/Hz; 0 if there is no peak',
    claimed: [0.5, Infinity],
    wholeCurves: true,
    measure: (...given) =>
      peakHeight(...given) < LEAST_PEAK ? 0 : Math.abs(peakThreshold(MANY)(...given) - peakThreshold(FEW)(...given)),
  },
  {
    name: 'K = 40: the gain shrinks',
    rule: 'mean ratio of ξ at K = 10, less that at K = 40',
    claimed: [0, Infinity],
    measure: (...given) => meanGain('sumRate', FEW)(...given) - meanGain('sumRate', MANY)(...given),
  },
  {
    name: 'K = 40: a small benefit remains',
    rule: 'mean ratio of ξ',
    claimed: SMALL_BENEFIT,
    measure: meanGain('sumRate', MANY),
  },
  {
    name: 'λ > 0, K = 10: the gain is larger',
    rule: 'mean ratio of ξ at λ = 1 and 2, less that at λ = −1',
    claimed: [0, Infinity],
    measure: (...given) =>
      meanGain('sumRate', [priced(10, 1), priced(10, 2)])(...given) - meanGain('sumRate', [priced(10, -1)])(...given),
  },
  {
    name: 'λ = −1: the gain does not rise',
    rule: 'mean ratio of ξ over the lower half of the range, less that over the upper half',
    claimed: [0, Infinity],
    measure: (...given) => -trend(priced(10, -1), priced(40, -1))(...given),
  },
  { name: 'λ = 1, K = 10: the gain rises', rule: TREND, claimed: [0, Infinity], measure: trend(priced(10, 1)) },
  { name: 'λ = 2, K = 10: the gain rises', rule: TREND, claimed: [0, Infinity], measure: trend(priced(10, 2)) },
  {
    name: 'λ > 0, K = 40: the gain rises',
    rule: TREND,
    claimed: [0, Infinity],
    measure: trend(priced(40, 1), priced(40, 2)),
  },
  {
    name: 'More than two SRs, in ξ',
    rule: 'mean ratio of ξ at K = 10, to two SRs that share the N subchannels',
    claimed: [1, Infinity],
    measure: meanGain('sumRate', FEW, 'twoSrs'),
  },
  {
    name: 'More than two SRs, in users',
    rule: 'the same ratio of served UEs',
    claimed: [1, Infinity],
    measure: meanGain('served', FEW, 'twoSrs'),
  },
];

/** The two claims of the abstract, which need only K = 10 and λ = −1. */
export const HEADLINE = CLAIMS.slice(0, 2);

/** The top of the working range: the last threshold before either repeater has lost half its users, at K = 10, Q = 6. */
export function workingTop(evidence: Evidence): number {
  const { thresholds } = evidence;
  const served = (who: Contender, threshold: number): number =>
    sampleOf(evidence).mean(who, 'served', { ...priced(10, -1), threshold });
  const halved = (who: Contender, threshold: number): boolean =>
    served(who, threshold) < served(who, thresholds[0]) / 2;
  const first = thresholds.findIndex((threshold) => halved('asr', threshold) || halved('sr', threshold));
  return thresholds.at(first < 0 ? -1 : first - 1)!;
}

/** Programs find a claim by its name, so that stays. Readers see it in the terms of the notebooks. */
export const labelOf = (name: string): string =>
  name.replace('gain', 'ratio').replace('threshold', 'rate target').replace('users', 'UEs');

export interface Judgement {
  claim: string;
  label: string;
  /** The highest threshold that counted. */
  top: number;
  measured: Estimate | null;
  grade: Grade | null;
}

/** Every claim, over the thresholds from `bottom` to `top`; by default the working range, or all of a whole curve. */
export function judge(evidence: Evidence, top?: number, bottom = 0, claims = CLAIMS): Judgement[] {
  const working = top ?? workingTop(evidence);
  return claims.map(({ name, claimed, wholeCurves, measure }) => {
    const last = top ?? (wholeCurves ? Infinity : working);
    const thresholds = evidence.thresholds.filter((each) => each >= bottom && each <= last);
    const measured = jackknife(evidence, (sample) => measure(sample, thresholds));
    const grade = gradeOf(measured, claimed);
    return { claim: name, label: labelOf(name), top: thresholds.at(-1) ?? working, measured, grade };
  });
}
