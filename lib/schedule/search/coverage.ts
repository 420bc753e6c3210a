import { range } from '../../arrays';

function countBits(word: number): number {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * Which of a panel's beams reach which of its users at one threshold, as one bitset of users a beam.
 * Methods take positions in `users` and `beams`, which hold the rate table's indices.
 */
export class Coverage {
  /** The users that some beam reaches, and the beams that reach someone. */
  readonly users: number[] = [];
  readonly beams: number[];
  /** 32-bit words in a bitset. */
  readonly words: number;
  /** Each user's bit. */
  private readonly bits: number[] = [];
  private readonly greedyPicks: number[] = [];
  private readonly greedyCounts = [0];
  private readonly greedyCovered: number[];
  private undominatedBeams?: number[];
  private matchingSize = 0;
  private matchingTried = 0;

  /**
   * From `start` on, `masks` has a bitset for each beam of the table, with a bit for each of `userOrder`.
   * Users and beams keep the order given, without those that are in no qualifying pair.
   */
  constructor(
    private readonly masks: Int32Array,
    private readonly start: number,
    userOrder: readonly number[],
    beamOrder: readonly number[],
  ) {
    const words = (this.words = (userOrder.length + 31) >> 5);
    for (let word = 0; word < words; word++) {
      let reached = 0;
      for (let beam = 0; beam < beamOrder.length; beam++) reached |= masks[start + beam * words + word];
      for (let bit = 32 * word; reached !== 0; bit++, reached >>>= 1) {
        if ((reached & 1) === 0) continue;
        this.users.push(userOrder[bit]);
        this.bits.push(bit);
      }
    }
    // Each beam is written, and kept only if it reaches someone, because a branch here could not be predicted.
    const beams = (this.beams = this.users.length > 0 ? beamOrder.slice() : []);
    let kept = 0;
    for (let i = 0; i < beams.length; i++) {
      const beam = (beams[kept] = beams[i]);
      let reached = masks[start + beam * words];
      for (let word = 1; word < words; word++) reached |= masks[start + beam * words + word];
      kept += +(reached !== 0);
    }
    if (kept < beams.length) beams.length = kept;
    this.greedyCovered = this.nobody();
  }

  /** An empty bitset. */
  nobody(): number[] {
    const bitset: number[] = [];
    for (let word = 0; word < this.words; word++) bitset.push(0);
    return bitset;
  }

  covers(beam: number, user: number): boolean {
    const bit = this.bits[user];
    return (this.masks[this.startOf(beam) + (bit >> 5)] & (1 << bit)) !== 0;
  }

  /** The first beam from `from` on that reaches all of `users`, or else the number of beams. */
  nextReaching(users: readonly number[], from: number): number {
    const { masks, start, words, beams, bits } = this;
    // Those who share the first user's word are tested at once.
    const word = bits[users[0]] >> 5;
    let needed = 0;
    for (const user of users) if (bits[user] >> 5 === word) needed |= 1 << bits[user];
    let beam = from;
    for (; beam < beams.length; beam++) {
      if ((needed & ~masks[start + beams[beam] * words + word]) !== 0) continue;
      let reached = words === 1 ? users.length : 0;
      while (reached < users.length && this.covers(beam, users[reached])) reached++;
      if (reached === users.length) break;
    }
    return beam;
  }

  /** How many beams, up to `most`, can each serve a user of their own. */
  matchable(most: number): number {
    if (most > this.matchingTried && this.matchingSize === this.matchingTried) {
      this.matchingSize = matchBeams(this, most).beams.length;
      this.matchingTried = most;
    }
    return Math.min(most, this.matchingSize);
  }

  /** How many users the beam reaches beyond those in the bitset `covered`. */
  gain(beam: number, covered: readonly number[]): number {
    const { masks, words } = this;
    const at = this.startOf(beam);
    let gain = 0;
    for (let word = 0; word < words; word++) gain += countBits(masks[at + word] & ~covered[word]);
    return gain;
  }

  /** Writes `covered` with the beam's users added to `into`. */
  add(beam: number, covered: readonly number[], into: number[]): void {
    const at = this.startOf(beam);
    for (let word = 0; word < this.words; word++) into[word] = covered[word] | this.masks[at + word];
  }

  /** Users reached by `count` beams, when each is picked for adding the most. */
  greedyReach(count: number): number {
    const { greedyCounts: counts, greedyCovered: covered } = this;
    while (counts.length <= count) {
      const reached = counts[counts.length - 1];
      const left = this.users.length - reached;
      if (left === 0) return reached;
      let pick = 0;
      let pickGain = 0;
      for (let beam = 0; beam < this.beams.length && pickGain < left; beam++) {
        const gain = this.gain(beam, covered);
        if (gain > pickGain) {
          pick = beam;
          pickGain = gain;
        }
      }
      this.add(pick, covered, covered);
      this.greedyPicks.push(pick);
      counts.push(reached + pickGain);
    }
    return counts[count];
  }

  greedyBeams(count: number): number[] {
    this.greedyReach(count);
    return this.greedyPicks.slice(0, count);
  }

  /** The beams whose users no other beam includes, widest first; of equal beams, the first. */
  undominated(): number[] {
    if (this.undominatedBeams) return this.undominatedBeams;
    const nobody = this.nobody();
    const bySize: number[][] = range(this.greedyReach(1) + 1).map(() => []);
    for (let beam = 0; beam < this.beams.length; beam++) bySize[this.gain(beam, nobody)].push(beam);
    const kept: number[] = [];
    for (const beams of bySize.reverse()) for (const beam of beams) if (!this.isInside(beam, kept)) kept.push(beam);
    return (this.undominatedBeams = kept);
  }

  private startOf(beam: number): number {
    return this.start + this.beams[beam] * this.words;
  }

  private isInside(beam: number, others: readonly number[]): boolean {
    const { masks, words } = this;
    const at = this.startOf(beam);
    for (const other of others) {
      const otherAt = this.startOf(other);
      let word = 0;
      while (word < words && (masks[at + word] & ~masks[otherAt + word]) === 0) word++;
      if (word === words) return true;
    }
    return false;
  }
}

/** Distinct beams, each with a user of its own: beams[i] serves users[i]. Both are positions in a Coverage. */
export interface Matching {
  beams: number[];
  users: number[];
}

/**
 * Matches up to `size` beams by augmenting paths (Kuhn). The beams in `required` stay in the matching
 * unless the earlier ones already reach all their users.
 */
export function matchBeams(coverage: Coverage, size: number, required: readonly number[] = []): Matching {
  const beams: number[] = [];
  const users: number[] = [];
  for (const beam of required) {
    let user = 0;
    while (user < coverage.users.length && (!coverage.covers(beam, user) || users.includes(user))) user++;
    if (user === coverage.users.length) continue;
    beams.push(beam);
    users.push(user);
  }

  let visited: boolean[] = [];
  const seat = (user: number): boolean => {
    const alone = [user];
    let beam = coverage.nextReaching(alone, 0);
    while (beams.includes(beam)) beam = coverage.nextReaching(alone, beam + 1);
    if (beam < coverage.beams.length) {
      beams.push(beam);
      users.push(user);
      return true;
    }
    for (let i = 0; i < beams.length; i++) {
      if (visited[i] || !coverage.covers(beams[i], user)) continue;
      visited[i] = true;
      if (!seat(users[i])) continue;
      users[i] = user;
      return true;
    }
    return false;
  };
  for (let user = 0; user < coverage.users.length && beams.length < size; user++) {
    // A failed search changes nothing, so what it visited stays a dead end.
    if (!users.includes(user) && seat(user)) visited = [];
  }
  return { beams, users };
}
