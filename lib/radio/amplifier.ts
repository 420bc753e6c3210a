import { argMax } from '../arrays';

export type GainCap = 'gain' | 'isolation' | 'output';

/** What bounds a repeater's amplifier. A null is no bound. */
export interface AmplifierLimits {
  maxGainDb: number | null;
  /** Loss from the output back to the input. The gain must stay a margin under it, or the loop oscillates. */
  isolationDb: number | null;
  isolationMarginDb: number;
  maxOutputDbm: number | null;
}

export interface AmplifierGain {
  /** g², and the cap that sets it. */
  gainDb: number;
  cap: GainCap;
  /** How much more gain the cap on the output would allow. */
  spareOutputDb: number;
}

/**
 * The most gain that all three caps allow. Sweeps, plans and cells share this rule.
 * @param inputDbm The signal and noise that the amplifier carries, over all the subchannels that share its output.
 */
export function amplifierGain(limits: AmplifierLimits, inputDbm: number): AmplifierGain {
  const outputDb = (limits.maxOutputDbm ?? Infinity) - inputDbm;
  const caps: [GainCap, number][] = [
    ['output', outputDb],
    ['isolation', (limits.isolationDb ?? Infinity) - limits.isolationMarginDb],
    ['gain', limits.maxGainDb ?? Infinity],
  ];
  const [cap, gainDb] = caps[argMax(caps.map(([, db]) => -db))];
  return { gainDb, cap, spareOutputDb: outputDb - gainDb };
}
