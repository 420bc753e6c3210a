// The edges that a receiver's beams reach, packed small enough to keep for ten thousand receivers.
import { imageOf } from './beams';
import type { Beam, Sighting, Source } from './beams';
import type { Surfaces } from './surfaces';

/** Single precision rounds by less than this part, so bounds are loosened by it. */
const LOOSER = 1e-6;
const lower = (bound: number): number => (bound === -Infinity ? bound : bound - LOOSER * Math.abs(bound));
const upper = (bound: number): number => -lower(-bound);

export class Outlook {
  /** Of each sighting: its edge, its beam, and its three bounds. */
  private readonly sightings: Float32Array;
  /** Of each beam: its parent, its wall, its reflections and its greatest slope. The source's own comes first. */
  private readonly beams: Float32Array;

  constructor(
    private readonly source: Source,
    sightings: readonly Sighting[],
  ) {
    const beams: number[] = [];
    const numbers = new Map<Beam, number>();
    const numberOf = (beam: Beam): number => {
      if (!numbers.has(beam)) {
        beams.push(
          beam.parent ? numberOf(beam.parent) : -1,
          beam.wall?.id ?? -1,
          beam.reflections,
          upper(beam.mostSlope),
        );
        numbers.set(beam, numbers.size);
      }
      return numbers.get(beam)!;
    };
    const packed = (this.sightings = new Float32Array(5 * sightings.length));
    sightings.forEach(({ edge, beam, fromM, toM, leastSlope }, i) => {
      packed[5 * i] = edge.id;
      packed[5 * i + 1] = i > 0 && beam === sightings[i - 1].beam ? packed[5 * i - 4] : numberOf(beam);
      packed[5 * i + 2] = lower(fromM);
      packed[5 * i + 3] = upper(toM);
      packed[5 * i + 4] = lower(leastSlope);
    });
    this.beams = new Float32Array(beams);
  }

  get bytes(): number {
    return this.sightings.byteLength + this.beams.byteLength;
  }

  /** Unpacks each sighting whose beam has no more reflections than `mostAt` allows for its edge. */
  forEach({ walls, edges }: Surfaces, mostAt: Int8Array, visit: (sighting: Sighting) => void): void {
    const { sightings, beams, source } = this;
    const unpacked = new Array<Beam | undefined>(beams.length / 4);
    const beamOf = (i: number): Beam => {
      if (!unpacked[i]) {
        const parent = beams[4 * i] < 0 ? undefined : beamOf(beams[4 * i]);
        unpacked[i] = imageOf(source, parent, parent && walls[beams[4 * i + 1]]);
        unpacked[i].mostSlope = beams[4 * i + 3];
      }
      return unpacked[i];
    };
    for (let at = 0; at < sightings.length; at += 5) {
      const edge = sightings[at] | 0;
      const beam = sightings[at + 1] | 0;
      if (beams[4 * beam + 2] <= mostAt[edge])
        visit({
          edge: edges[edge],
          beam: beamOf(beam),
          fromM: sightings[at + 2],
          toM: sightings[at + 3],
          leastSlope: sightings[at + 4],
        });
    }
  }
}
