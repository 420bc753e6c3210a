import { range } from '../arrays';
import { objectiveOf, panelsIn, servedBy, sumRateOf } from './problem';
import type { Group, Problem, Schedule, Solution } from './problem';

/** Each group in turn joins the emptiest slot in which its panel is idle. If that overfills one, it takes a further slot. */
function packIntoSlots({ slots, subchannels }: Problem, byPanel: readonly Group[][]): Group[][] {
  const packed = range(slots).map((): Group[] => []);
  for (const own of byPanel.toSorted((a, b) => b[0].users.length - a[0].users.length)) {
    const idle = packed.toSorted((a, b) => servedBy(a) - servedBy(b));
    own.forEach((group, i) => {
      if (idle[i] && servedBy([...idle[i], group]) <= subchannels) idle[i].push(group);
      else packed.push([group]);
    });
  }
  return packed;
}

/** The groups of each slot. Two panels pair one's largest groups with the other's smallest, in as few slots as fit. */
export function intoSlots(problem: Problem, groups: readonly Group[]): Group[][] {
  if (groups[0]?.slot !== undefined)
    return range(problem.slots).map((slot) => groups.filter((group) => group.slot === slot));
  const byPanel = panelsIn(problem).map((panel) =>
    groups
      .filter((group) => problem.panels[group.users[0]] === panel)
      .sort((a, b) => b.users.length - a.users.length || a.beam - b.beam),
  );
  if (problem.division === 'time') return byPanel.flat().map((group) => [group]);
  const active = byPanel.length > 2 ? byPanel.filter((own) => own.length > 0) : byPanel;
  if (active.length > 2) return packIntoSlots(problem, active);
  const [first = [], second = []] = active;
  for (let count = Math.max(first.length, second.length); ; count++) {
    const slots: Group[][] = [];
    for (let slot = 0; slot < count; slot++) slots.push([first[slot], second[count - 1 - slot]].filter(Boolean));
    if (count >= groups.length || slots.every((slot) => servedBy(slot) <= problem.subchannels)) return slots;
  }
}

/** Gives each served user a slot and a subchannel. Under the frame-wide cap no subchannel is used twice. */
export function assignResources(problem: Problem, { groups, bound, proven }: Solution): Schedule {
  const unserved = (): (number | null)[] => new Array<number | null>(problem.rates.length).fill(null);
  const beams = unserved();
  const slots = unserved();
  const subchannels = unserved();
  let subchannel = 0;
  intoSlots(problem, groups).forEach((inSlot, slot) => {
    if (problem.cap === 'slot') subchannel = 0;
    for (const { beam, users } of inSlot) {
      for (const user of users) {
        beams[user] = beam;
        slots[user] = slot;
        subchannels[user] = subchannel++;
      }
    }
  });
  return {
    objective: objectiveOf(groups, problem.lambda, problem.weights),
    served: servedBy(groups),
    beamsUsed: groups.length,
    sumRate: sumRateOf(groups, problem),
    provenOptimal: proven === 'all',
    bound,
    beams,
    slots,
    subchannels,
  };
}

/** A schedule from each user's beam, with whatever else is not given filled in. Nothing is checked. */
export function completeSchedule(
  problem: Problem,
  given: Pick<Schedule, 'beams'> & Partial<Schedule>,
): { groups: Group[]; schedule: Schedule } {
  const { beams, slots } = given;
  const byPlace = new Map<string, Group>();
  beams.forEach((beam, user) => {
    if (beam === null || problem.rates[user][beam] === undefined) return;
    const place = `${problem.panels[user]}/${slots?.[user]}/${beam}`;
    if (!byPlace.has(place)) byPlace.set(place, { beam, users: [] });
    byPlace.get(place)!.users.push(user);
  });
  const groups = [...byPlace.values()];
  const assigned = assignResources(problem, { groups, bound: Infinity, proven: 'nothing' });
  const inSlot = new Map<number | null, number>();
  const nextIn = (slot: number | null): number => inSlot.set(slot, (inSlot.get(slot) ?? -1) + 1).get(slot)!;
  const subchannels =
    given.subchannels ?? slots?.map((slot) => (slot === null ? null : nextIn(slot))) ?? assigned.subchannels;
  return { groups, schedule: { ...assigned, ...given, slots: slots ?? assigned.slots, subchannels } };
}
