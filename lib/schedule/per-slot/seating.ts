// Quick schedules under the per-slot cap. They prove nothing themselves.
import { range } from '../../arrays';
import { Budget, placesOf, servedBy } from '../problem';
import type { Rules } from '../problem';
import { Coverage } from '../search/coverage';
import type { Split } from '../search/objective';
import { Reach } from '../search/reach';
import { SAME_WEIGHT } from './branch-and-price';
import type { Weights } from './pricing';
import type { PanelGroup } from './quotas';

const largestFirst = (a: PanelGroup, b: PanelGroup): number => b.users.length - a.users.length;

/** Shares out the users whom `count` beams reach, evenly, into exactly `count` groups of any size, largest first. */
function evenGroups(reach: Reach, panel: number, count: number): PanelGroup[] {
  const { coverage } = reach;
  const onWitness = reach.witness(count).map((beam): PanelGroup => ({ panel, beam, users: [] }));
  for (let user = 0; user < coverage.users.length; user++) {
    let smallest: PanelGroup | undefined;
    for (const group of onWitness) {
      if (coverage.covers(group.beam, user) && (!smallest || group.users.length < smallest.users.length))
        smallest = group;
    }
    smallest?.users.push(user);
  }
  const groups = onWitness.filter(({ users }) => users.length > 0).sort(largestFirst);
  while (groups.length < count) {
    const { beam, users } = groups[0];
    groups.push({ panel, beam, users: users.splice(users.length >> 1) });
    groups.sort(largestFirst);
  }
  return groups;
}

/** Puts a split's groups into slots, and moves the users of an overfull slot elsewhere, along augmenting paths. */
export function seatInSlots(reaches: readonly Reach[], split: Split, rules: Rules, budget: Budget): PanelGroup[] {
  const { slots, subchannels } = rules;
  const groups = [evenGroups(reaches[0], 0, split.first), evenGroups(reaches[1], 1, split.second)];
  // From opposite ends, so that the panels share a slot only if they must, and then the largest with the smallest.
  const slotOf = (panel: number, i: number): number => (panel === 0 ? i : slots - 1 - i);
  const inSlot = range(slots).map((): PanelGroup[] => []);
  groups.forEach((own, panel) => own.forEach((group, i) => inSlot[slotOf(panel, i)].push(group)));
  const waiting: { panel: number; user: number }[] = [];
  for (const shared of inSlot) {
    while (servedBy(shared) > subchannels) {
      const { panel, users } = shared.sort(largestFirst)[0];
      waiting.push({ panel, user: users.pop()! });
    }
  }

  let visited: boolean[] = [];
  const seat = (panel: number, user: number, mayDisplace: boolean): boolean => {
    budget.spend(10 * groups[panel].length);
    return groups[panel].some((group, i) => {
      const slot = slotOf(panel, i);
      if (visited[slot] || !reaches[panel].coverage.covers(group.beam, user)) return false;
      if (servedBy(inSlot[slot]) === subchannels && !(mayDisplace && makeRoom(slot, group))) return false;
      return group.users.push(user) > 0;
    });
  };
  const makeRoom = (slot: number, joined: PanelGroup): boolean => {
    visited[slot] = true;
    return inSlot[slot].some((group) => {
      const { panel, users } = group;
      if (group !== joined && users.length === 1) return false;
      const moved = users.findIndex((user) => seat(panel, user, false) || seat(panel, user, true));
      return moved >= 0 && users.splice(moved, 1).length > 0;
    });
  };
  let room = placesOf(rules, split.first + split.second) - servedBy(groups[0]) - servedBy(groups[1]);
  for (const { panel, user } of waiting) {
    if (room === 0 || budget.exhausted) break;
    if (!seat(panel, user, false) && !seat(panel, user, true)) continue;
    // A failed search changes nothing, so only a success reopens the slots that were visited.
    visited = [];
    room--;
  }
  return groups[0].concat(groups[1]);
}

/** Makes a schedule heavier and keeps its loads, by changing a group's beam or exchanging two users, while that helps. */
export function polish(
  start: readonly PanelGroup[],
  coverages: readonly Coverage[],
  { weigh }: Weights,
  budget: Budget,
): PanelGroup[] {
  const groups = start.map((group) => ({ ...group, users: group.users.slice() }));
  const groupOf = coverages.map(({ users }) => users.map((): PanelGroup | undefined => undefined));
  for (const group of groups) for (const user of group.users) groupOf[group.panel][user] = group;
  for (let changed = true; changed && !budget.exhausted;) {
    changed = false;
    for (const group of groups) {
      const { panel, users } = group;
      const beamCount = coverages[panel].beams.length;
      let most = -Infinity;
      for (let beam = 0; beam < beamCount; beam++) {
        let weight = 0;
        for (let i = 0; i < users.length && weight > -Infinity; i++) weight += weigh(panel, beam, users[i]);
        if (weight > most) {
          most = weight;
          group.beam = beam;
        }
      }
      budget.spend(5 * users.length * beamCount);
    }
    for (const group of groups) {
      const { panel, beam, users } = group;
      for (let i = 0; i < users.length && !budget.exhausted; i++) {
        budget.spend(10 * groupOf[panel].length);
        groupOf[panel].forEach((other, rival) => {
          const user = users[i];
          const elsewhere = other ? weigh(panel, other.beam, user) - weigh(panel, other.beam, rival) : 0;
          if (!(weigh(panel, beam, rival) - weigh(panel, beam, user) + elsewhere > SAME_WEIGHT)) return;
          if (other) other.users[other.users.indexOf(rival)] = user;
          users[i] = rival;
          groupOf[panel][rival] = group;
          groupOf[panel][user] = other;
          changed = true;
        });
      }
    }
  }
  return groups;
}
