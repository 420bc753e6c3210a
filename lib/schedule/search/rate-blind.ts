import { shuffle } from '../../random';
import type { Random } from '../../random';
import type { Group } from '../problem';
import { Coverage, matchBeams } from './coverage';

/** A panel's share of a schedule: how many beams it uses, and the ones that it needs for their reach. */
export interface Share {
  beamCount: number;
  required: readonly number[];
}

/** A Group in a Coverage's positions. */
export interface LocalGroup {
  beam: number;
  users: number[];
}

const pick = (count: number, random: Random): number => Math.floor(random() * count);

/**
 * Moves each group to a random beam among all that reach it, and returns to the table's indices.
 * The searches look only at the widest beams, and this keeps that preference out of ξ.
 */
export function redrawBeams(coverage: Coverage, groups: LocalGroup[], random: Random, mayRepeat = false): Group[] {
  const beamCount = coverage.beams.length;
  const taken = groups.map((group) => group.beam);
  return groups.map(({ users }, i) => {
    taken[i] = -1;
    let beam = coverage.nextReaching(users, pick(beamCount, random));
    while (beam === beamCount || (!mayRepeat && taken.includes(beam)))
      beam = coverage.nextReaching(users, beam === beamCount ? 0 : beam + 1);
    taken[i] = beam;
    return { beam: coverage.beams[beam], users: users.map((user) => coverage.users[user]) };
  });
}

/** Gives each beam a user of its own, then fills the remaining places at random, up to `subchannels` users. */
export function seatUsers(
  coverages: readonly Coverage[],
  shares: readonly Share[],
  subchannels: number,
  random: Random,
): Group[] {
  let placesLeft = subchannels;
  for (const { beamCount } of shares) placesLeft -= beamCount;
  const waiting: { user: number; group: LocalGroup }[] = [];
  const panels = coverages.map((coverage, panel) => {
    const { beams, users } = matchBeams(coverage, shares[panel].beamCount, shares[panel].required);
    const groups = beams.map((beam, i) => ({ beam, users: [users[i]] }));
    for (let user = 0; user < coverage.users.length && placesLeft > 0; user++) {
      if (users.includes(user)) continue;
      let choices = 0;
      let chosen = 0;
      for (let i = 0; i < beams.length; i++) {
        if (coverage.covers(beams[i], user) && (++choices === 1 || pick(choices, random) === 0)) chosen = i;
      }
      if (choices > 0) waiting.push({ user, group: groups[chosen] });
    }
    return groups;
  });
  if (waiting.length > placesLeft) shuffle(waiting, random).length = placesLeft;
  for (const { user, group } of waiting) group.users.push(user);
  const groups: Group[] = [];
  panels.forEach((own, panel) => groups.push(...redrawBeams(coverages[panel], own, random)));
  return groups;
}
