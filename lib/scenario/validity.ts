import { OUTSIDE_URBAN, URBAN } from '../radio/path-loss';
import { repeaterHeightM } from '../radio/propagation';
import { SPEED_OF_LIGHT_M_PER_S, wrapDeg } from '../radio/units';
import { warningsOf } from '../reading';
import { presetScenario } from './presets';
import { REPEATERS } from './schema';
import type { RepeaterName, Scenario } from './schema';

/** An element keeps its pattern over about this ratio of frequencies. */
const PATTERN_BAND = 1.2;

/** What was doubtful in the pattern's file, and whether it is for this carrier. */
export function patternWarnings({
  element,
  radio,
}: Pick<Scenario, 'element'> & { radio: { carrierGhz: number } }): string[] {
  const reading = element.table?.reading;
  if (!reading) return [];
  const [lowGhz, highGhz] = reading.bandGhz ?? [0, Infinity];
  if (radio.carrierGhz > lowGhz / PATTERN_BAND && radio.carrierGhz < highGhz * PATTERN_BAND) return warningsOf(reading);
  const band = [...new Set([lowGhz, highGhz])]
    .map((ghz) => (ghz < 1 ? `${Math.round(1000 * ghz)} MHz` : `${ghz} GHz`))
    .join(' to ');
  return [
    ...warningsOf(reading),
    `${reading.file}: this antenna is for ${band}, and the carrier is ${radio.carrierGhz} GHz`,
  ];
}

/** The paper keeps its serving panels this far from P0, so that the amplifier does not hear its own output. */
const LEAST_SEPARATION_DEG = 120;

/** For each repeater with a serving panel that is nearer to P0 than the paper allows. */
export function separationWarnings(panels: Pick<Scenario, RepeaterName>): string[] {
  return REPEATERS.flatMap((name) => {
    const near = panels[name].boresightsDeg.flatMap((deg, i) => {
      const apartDeg = Number(Math.abs(wrapDeg(deg - 180)).toFixed(6));
      return apartDeg < LEAST_SEPARATION_DEG ? [`P${i + 1} points ${Number(apartDeg.toFixed(2))}°`] : [];
    });
    const text =
      `the ${name.toUpperCase()}’s ${near.join(' and ')} from P0, under the ${LEAST_SEPARATION_DEG}° that the paper ` +
      'keeps against self-interference; the model does not lower the isolation for that';
    return near.length > 0 ? [text] : [];
  });
}

/** What is doubtful about the repeaters themselves, wherever their users are. */
export function repeaterWarnings(scenario: Scenario): string[] {
  const { asr, frame } = scenario;
  const isRelease18 = asr.beams !== null && String(asr.beams) === String(presetScenario('release-18').asr.beams);
  const unsignalled =
    'the release-18 beams are scheduled with both panels active in one slot, which Release 18 cannot signal; ' +
    'set frame.division to "time" for a schedule that it can';
  return [
    ...patternWarnings(scenario),
    ...separationWarnings(scenario),
    ...(isRelease18 && asr.boresightsDeg.length > 1 && frame.division === 'frequency' ? [unsignalled] : []),
  ];
}

/** Warnings for a scenario whose users, between these ranges and heights, lie outside what its channel model was made for. */
export function validityWarnings(
  scenario: Scenario,
  nearestM: number,
  farthestM: number,
  [lowestM, highestM] = [scenario.channel.userHeightM, scenario.channel.userHeightM],
): string[] {
  const { channel, radio, asr, sr } = scenario;
  const warnings = repeaterWarnings(scenario);
  const warnIf = (condition: boolean, text: string): void => void (condition && warnings.push(text));
  const metres = (lengthM: number): string => `${Number(lengthM.toPrecision(3))} m`;

  const wavelengthM = SPEED_OF_LIGHT_M_PER_S / (radio.carrierGhz * 1e9);
  const farFieldM = (wavelengthM * (Math.max(asr.elements, sr.elements) - 1) ** 2) / 2;
  warnIf(
    Math.hypot(nearestM, repeaterHeightM(channel) - channel.userHeightM) < farFieldM,
    `a user at ${metres(nearestM)} is in the array's near field (under ${metres(farFieldM)}), where waves are not plane`,
  );
  if (channel.pathLoss === 'friis') {
    warnIf(
      channel.shadowing || channel.lineOfSight !== 'always',
      'channel.shadowing and channel.lineOfSight have no effect in free space; set channel.pathLoss to umi or uma',
    );
    return warnings;
  }
  const { stationHeightM } = URBAN[channel.pathLoss];
  warnIf(OUTSIDE_URBAN.tooNear(nearestM), `TR 38.901 is valid from 10 m, and a user stands at ${metres(nearestM)}`);
  warnIf(OUTSIDE_URBAN.tooFar(farthestM), `TR 38.901 is valid up to 5 km, and a user stands at ${metres(farthestM)}`);
  warnIf(OUTSIDE_URBAN.carrier(radio.carrierGhz), 'TR 38.901 is valid from 0.5 to 100 GHz');
  warnIf(
    [lowestM, highestM].filter(Number.isFinite).some(OUTSIDE_URBAN.userHeight),
    'these formulas hold for users from 1.5 m to 13 m high',
  );
  warnIf(
    repeaterHeightM(channel) !== stationHeightM,
    `${channel.pathLoss} was fitted for a mast of ${stationHeightM} m`,
  );
  return warnings;
}

export const sweepWarnings = (scenario: Scenario): string[] =>
  validityWarnings(scenario, scenario.area.minRangeM, scenario.area.maxRangeM);
