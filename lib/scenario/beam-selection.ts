import { argMax, range } from '../arrays';
import { InputError } from '../errors';
import { panelsIn } from '../schedule/problem';
import { dropUsers, pathsTo } from './drops';
import { buildRepeater, rateTable } from './repeater';
import type { Scenario } from './schema';

/** One training situation: what each beam alone is worth in it, and the most that a chosen beam is worth so far. */
interface Situation {
  worth: Uint16Array;
  held: number;
}

/** For each threshold: each user alone, which many slots allow; and each panel's users together, which one slot needs. */
function trainingSituations(scenario: Scenario): Situation[] {
  const { users: userCounts, thresholds, drops } = scenario.sweep;
  const repeater = buildRepeater(scenario, 'asr');
  const situations: Situation[] = [];
  for (const drop of range(drops)) {
    const { rates, panels } = rateTable(repeater, pathsTo(scenario, dropUsers(scenario, userCounts[0], drop), drop));
    const onPanel = panelsIn({ panels }).map((panel) => rates.filter((_, user) => panels[user] === panel));
    for (const group of [...onPanel, ...onPanel.flat().map((row) => [row])]) {
      for (const threshold of thresholds) {
        const worth = new Uint16Array(repeater.beams.length);
        for (const row of group) for (let beam = 0; beam < row.length; beam++) worth[beam] += +(row[beam] >= threshold);
        if (worth.some((users) => users !== worth[0])) situations.push({ worth, held: 0 });
      }
    }
  }
  return situations;
}

/**
 * Picks `count` beams for each ASR panel, greedily, to reach the most users on the scenario's drops at its first K and
 * all its thresholds. The score is submodular, so the choice has at least 1 − 1/e of the best possible score.
 * Returns indices into the scenario's codebook, in the order picked.
 */
export function selectBeams(scenario: Scenario, count: number): number[] {
  const beamCount = buildRepeater(scenario, 'asr').beams.length;
  if (!(count <= beamCount)) throw new InputError(`cannot pick ${count} beams from ${beamCount}`);
  let situations = trainingSituations(scenario);
  const picked: number[] = [];
  while (picked.length < count) {
    const gains = new Float64Array(beamCount);
    situations = situations.filter(({ worth, held }) => {
      let improvable = false;
      for (let beam = 0; beam < beamCount; beam++) {
        if (worth[beam] <= held) continue;
        gains[beam] += worth[beam] - held;
        improvable = true;
      }
      return improvable;
    });
    for (const beam of picked) gains[beam] = -1;
    const beam = argMax(gains);
    picked.push(beam);
    for (const situation of situations) situation.held = Math.max(situation.held, situation.worth[beam]);
  }
  return picked;
}
