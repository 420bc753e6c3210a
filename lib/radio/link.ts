import { amplifierGain } from './amplifier';
import type { AmplifierLimits, GainCap } from './amplifier';
import { elementGainDbi } from './element';
import type { Element } from './element';
import { friisLossDb } from './path-loss';
import { fromDb, toDb } from './units';

export interface Radio extends AmplifierLimits {
  carrierGhz: number;
  txPowerDbm: number;
  baseStationElements: number;
  backhaulElements: number;
  backhaulRangeM: number;
  repeaterNoiseDbm: number;
  userNoiseDbm: number;
  normalisePower: boolean;
  sharedPower: boolean;
  gainRule: 'paper' | 'caps';
  maxRate: number | null;
}

/** The amplify-and-forward chain: everything in the SNR but the access gain |h f|². */
export interface Link {
  /** |β|². */
  backhaulGainDb: number;
  /** g², and what sets it: a cap, or the paper's rule that it only makes up for the backhaul's loss. */
  repeaterGainDb: number;
  gainCap: GainCap | 'backhaul-loss';
  /** The signal, and the repeater's own noise, at each element of an access panel. */
  signalMw: number;
  forwardedNoiseMw: number;
  userNoiseMw: number;
  /** In bit/s/Hz. */
  maxRate: number;
}

/**
 * The paper's eqs. 3 to 5, for one of N subchannels, with matched backhaul beams.
 * `offBoresightDeg` is where P0 sees the base station. The backhaul always has the 3GPP element.
 */
export function linkBudget(
  radio: Radio,
  element: Element,
  accessElements: number,
  subchannels: number,
  offBoresightDeg = 0,
): Link {
  const { baseStationElements, backhaulElements, normalisePower } = radio;
  const weightNorm = (elements: number): number => (normalisePower ? 1 : elements);
  const arraysDb = toDb(
    baseStationElements * weightNorm(baseStationElements) * backhaulElements * weightNorm(backhaulElements),
  );
  const elementsDb = element.peakGainDbi + elementGainDbi({ ...element, table: null }, offBoresightDeg);
  const backhaulGainDb = arraysDb + elementsDb - friisLossDb(radio.backhaulRangeM, radio.carrierGhz);

  const sharers = radio.sharedPower ? subchannels : 1;
  const signalInMw = fromDb(radio.txPowerDbm + backhaulGainDb) / sharers;
  const noiseInMw = fromDb(radio.repeaterNoiseDbm) * weightNorm(backhaulElements);
  const capped = amplifierGain(radio, toDb(sharers * (signalInMw + noiseInMw) * weightNorm(accessElements)));
  const isInverse = radio.gainRule !== 'caps' && -backhaulGainDb <= capped.gainDb;
  const repeaterGainDb = isInverse ? -backhaulGainDb : capped.gainDb;
  const gainPerElement = (fromDb(repeaterGainDb) * weightNorm(accessElements)) / accessElements;
  return {
    backhaulGainDb,
    repeaterGainDb,
    gainCap: isInverse ? 'backhaul-loss' : capped.cap,
    signalMw: gainPerElement * signalInMw,
    forwardedNoiseMw: gainPerElement * noiseInMw,
    userNoiseMw: fromDb(radio.userNoiseDbm),
    maxRate: radio.maxRate ?? Infinity,
  };
}

export type Hop = Pick<Link, 'signalMw' | 'forwardedNoiseMw' | 'userNoiseMw'>;

/** The SNR that enters the repeater, linear. No access link can pass on more. */
export const backhaulSnr = ({ signalMw, forwardedNoiseMw }: Hop): number => signalMw / forwardedNoiseMw;

/** The end-to-end SNR γ, linear, for an access gain |h f|². The powers of a `Link` suit ‖f‖² = M. */
export function linkSnr(link: Hop, accessGain: number): number {
  return (link.signalMw * accessGain) / (link.forwardedNoiseMw * accessGain + link.userNoiseMw);
}

/** log₂(1 + γ) in bit/s/Hz, up to the cap. */
export function linkRate(link: Link, accessGain: number): number {
  return Math.min(link.maxRate, Math.LOG2E * Math.log(1 + linkSnr(link, accessGain)));
}

/** The least access gain |h f|² that gives this rate in bit/s/Hz; infinite where the backhaul or the cap forbids it. */
export function neededAccessGain(link: Link, rate: number): number {
  const snr = 2 ** rate - 1;
  const spareMw = link.signalMw - snr * link.forwardedNoiseMw;
  return rate > link.maxRate || !(spareMw > 0) ? Infinity : (snr * link.userNoiseMw) / spareMw;
}

/** Peak to trough, of the passband of a repeater whose gain stays `marginDb` under its isolation. */
export function loopRippleDb(marginDb: number): number {
  const echo = Math.sqrt(fromDb(-marginDb));
  return 2 * toDb((1 + echo) / (1 - echo));
}
