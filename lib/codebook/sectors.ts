import { range } from '../arrays';
import { arrayGain } from '../radio/array';

export interface Beam {
  /** The beam's active sectors, counted from the clockwise edge. Their number is its level. */
  sectors: number[];
  phasesRad: number[];
  /** Only in a reader's own beam whose weights differ in size. */
  amplitudes?: number[];
}

/** How a panel's field of view is divided. */
export interface SectorGrid {
  /** L. */
  sectors: number;
  /** D. */
  gridAngles: number;
  fieldOfViewDeg: number;
}

/** Where a sector starts, from boresight. It ends where the next one starts. */
export const sectorEdgeDeg = ({ sectors, fieldOfViewDeg }: SectorGrid, sector: number): number =>
  (sector / sectors - 0.5) * fieldOfViewDeg;

/** The D design angles, each in the middle of an equal cell, and the sector of each. */
export function gridPoints({
  sectors,
  gridAngles,
  fieldOfViewDeg,
}: SectorGrid): { angleDeg: number; sector: number }[] {
  return range(gridAngles).map((d) => ({
    angleDeg: ((d + 0.5) * fieldOfViewDeg) / gridAngles - fieldOfViewDeg / 2,
    sector: Math.floor(((d + 0.5) * sectors) / gridAngles),
  }));
}

/** Every non-empty set of sectors: by level, then in lexicographic order. */
export function sectorSets(sectors: number): number[][] {
  const sets: number[][] = [];
  for (let level = range(sectors).map((sector) => [sector]); level.length > 0;) {
    for (const set of level) sets.push(set);
    level = level.flatMap((set) => range(sectors).flatMap((next) => (next > set.at(-1)! ? [[...set, next]] : [])));
  }
  return sets;
}

/** A beam's array gain, linear, at each design angle inside its sectors. */
export function sectorGains(beam: Beam, grid: SectorGrid): number[] {
  const inside = gridPoints(grid).filter(({ sector }) => beam.sectors.includes(sector));
  return inside.map(({ angleDeg }) => arrayGain(beam.phasesRad, angleDeg, beam.amplitudes));
}
