// Three or four panels that share their slots, seated on beams that are already chosen.
import { argMax, range } from '../../arrays';
import { shuffle } from '../../random';
import type { Random } from '../../random';
import { panelsIn } from '../problem';
import type { Group, Problem } from '../problem';

/** One beam for each slot, in random order. The slots that are left over repeat the beams with the most users. */
function beamsBySlot(groups: readonly Group[], slots: number, random: Random): number[] {
  if (groups.length === 0) return [];
  const repeats = groups.map(() => 1);
  for (let used = groups.length; used < slots; used++)
    repeats[argMax(groups.map(({ users }, i) => users.length / repeats[i]))] += 1;
  const beams = groups.flatMap(({ beam }, i) => range(repeats[i]).map(() => beam));
  return shuffle(beams, random);
}

/**
 * Spreads each panel's beams of `apart` over the slots, and seats the heaviest users that those beams allow. The sets
 * of users who can be seated form a matroid, so it is enough to take them by weight, each along an augmenting path.
 */
export function seatInSharedSlots(problem: Problem, apart: readonly Group[], random: Random): Group[] {
  const { rates, panels, weights, threshold, slots, subchannels } = problem;
  const beamsOf = new Map(
    panelsIn(problem).map((panel) => {
      const own = apart.filter(({ users }) => panels[users[0]] === panel);
      return [panel, beamsBySlot(own, slots, random)];
    }),
  );
  const slotsOf = rates.map((row, user) =>
    (beamsOf.get(panels[user]!) ?? []).flatMap((beam, slot) => (row[beam] >= threshold ? slot : [])),
  );
  const seated = range(slots).map((): number[] => []);

  function seat(user: number, visited: Set<number>): boolean {
    const free = slotsOf[user].find((slot) => seated[slot].length < subchannels);
    if (free !== undefined) return seated[free].push(user) > 0;
    for (const slot of slotsOf[user]) {
      if (visited.has(slot)) continue;
      visited.add(slot);
      const moved = seated[slot].findIndex((other) => seat(other, visited));
      if (moved < 0) continue;
      seated[slot][moved] = user;
      return true;
    }
    return false;
  }

  const order = shuffle(range(rates.length), random);
  if (weights) order.sort((a, b) => weights[b] - weights[a]);
  // A slot from which no path leads to a free place stays so, and need not be searched again.
  let full = new Set<number>();
  for (const user of order) {
    const visited = new Set(full);
    if (!seat(user, visited)) full = visited;
  }
  return seated.flatMap((inSlot, slot) =>
    [...beamsOf]
      .map(([panel, beams]) => ({ beam: beams[slot], users: inSlot.filter((user) => panels[user] === panel), slot }))
      .filter(({ users }) => users.length > 0),
  );
}
