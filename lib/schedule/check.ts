import { refuseUnknownKeys } from '../errors';
import { PROBLEM_KEYS } from './problem';
import type { GivenProblem, Schedule } from './problem';

/**
 * Lists each way in which a schedule breaks the problem's constraints or misstates its totals; empty when valid.
 * It shares no code with the solvers, and does not judge optimality.
 */
export function checkSchedule(problem: GivenProblem, schedule: Schedule): string[] {
  refuseUnknownKeys(problem, PROBLEM_KEYS);
  const { rates, panels } = problem;
  if ([schedule.beams, schedule.slots, schedule.subchannels].some((list) => list.length !== rates.length)) {
    return [`the schedule must have an entry for each of the ${rates.length} users`];
  }
  const faults: string[] = [];
  const usersInSlot = new Map<number | null, number>();
  const beamOfPanelSlot = new Map<string, number>();
  const panelBeams = new Set<string>();
  const resources = new Set<string>();
  const isIndex = (value: number | null, count: number): boolean =>
    value !== null && Number.isInteger(value) && value >= 0 && value < count;
  let served = 0;
  let worth = 0;
  let sumRate = 0;

  Array.from(schedule.beams).forEach((beam, user) => {
    const panel = panels[user];
    const slot = schedule.slots[user];
    const subchannel = schedule.subchannels[user];
    const fault = (text: string): void => void faults.push(`user ${user} ${text}`);
    if (beam === null) {
      if (slot !== null || subchannel !== null) fault('holds a resource but no beam');
      return;
    }
    if (!isIndex(beam, rates[user].length))
      return fault(`has beam ${JSON.stringify(beam)}, which is not 0 to ${rates[user].length - 1} or null`);
    if (!panel) fault('is in sight of no panel');
    if (!(rates[user][beam] >= (problem.thresholds?.[user] ?? problem.threshold!)))
      fault(`does not reach the threshold on beam ${beam}`);
    if (!isIndex(slot, problem.slots)) fault('has no valid slot');
    if (!isIndex(subchannel, problem.subchannels)) fault('has no valid subchannel');
    if (resources.has(`${slot}/${subchannel}`)) fault(`shares subchannel ${subchannel} of slot ${slot}`);
    if ((beamOfPanelSlot.get(`${panel}/${slot}`) ?? beam) !== beam) fault(`needs a second beam in slot ${slot}`);
    resources.add(`${slot}/${subchannel}`);
    beamOfPanelSlot.set(`${panel}/${slot}`, beam);
    panelBeams.add(`${panel}/${beam}`);
    usersInSlot.set(slot, (usersInSlot.get(slot) ?? 0) + 1);
    served += 1;
    worth += problem.weights?.[user] ?? 1;
    sumRate += rates[user][beam];
  });

  const beamsUsed = beamOfPanelSlot.size;
  // The caps come first, since a schedule that breaks one must also run out of slots or subchannels.
  const caps: string[] = [];
  for (const panel of [1, 2, 3, 4]) {
    const beams = [...panelBeams].filter((key) => key.startsWith(`${panel}/`)).length;
    if (beams > problem.slots) caps.push(`panel ${panel} uses ${beams} beams, one a slot, and Q is ${problem.slots}`);
  }
  if (problem.division === 'time') {
    if (panelBeams.size > problem.slots)
      caps.push(`the panels take turns with ${panelBeams.size} beams, one a slot, and Q is ${problem.slots}`);
    for (const slot of usersInSlot.keys()) {
      const active = [1, 2, 3, 4].filter((panel) => beamOfPanelSlot.has(`${panel}/${slot}`)).length;
      const which = panels.some((panel) => panel! > 2) ? active : 'both';
      if (active > 1)
        faults.push(`${which} panels are active in slot ${slot}, and under time division they take turns`);
    }
  }
  if (problem.cap === 'slot') {
    for (const [slot, users] of usersInSlot) {
      if (users > problem.subchannels)
        caps.push(`${users} users exceed the cap of ${problem.subchannels} in slot ${slot}`);
    }
  } else {
    if (served > problem.subchannels) caps.push(`${served} users exceed the frame's cap of ${problem.subchannels}`);
    if (panelBeams.size < beamsUsed) faults.push('a beam is used in more than one slot');
  }
  faults.unshift(...caps);
  const totals = { served, beamsUsed, sumRate, objective: worth - problem.lambda * beamsUsed };
  for (const key of ['served', 'beamsUsed', 'sumRate', 'objective'] as const) {
    const size = Math.abs(totals[key]) + (key === 'objective' ? worth : 1);
    if (!(Math.abs(schedule[key] - totals[key]) <= 1e-9 * size)) {
      faults.push(`${key} is given as ${schedule[key]} but is ${totals[key]}`);
    }
  }
  return faults;
}
