import { range, sum } from '../arrays';
import { toRadians } from '../radio/units';
import type { Beam, SectorGrid } from './sectors';

/**
 * A beam for each set of sectors, whose aim moves evenly in sin θ through those sectors from one end of the array to the
 * other. By stationary phase each stretch of the array then illuminates its own directions, so the more elements there
 * are, the more evenly the power falls on the sectors, and the less of it falls outside them.
 */
export function chirpBeams(elements: number, grid: SectorGrid, sets: readonly number[][]): Beam[] {
  const edgeSine = (edge: number): number => Math.sin(toRadians((edge / grid.sectors - 0.5) * grid.fieldOfViewDeg));
  const widthOf = (sector: number): number => edgeSine(sector + 1) - edgeSine(sector);

  /** The sine that lies this share of the way through the sectors, with the gaps between them left out. */
  const aimAt = (sectors: readonly number[], share: number): number => {
    let left = share * sum(sectors.map(widthOf));
    let at = 0;
    // The nudge settles an aim that falls exactly on an edge, as the middle of a symmetric set does.
    while (left > widthOf(sectors[at]) + 1e-9) left -= widthOf(sectors[at++]);
    return edgeSine(sectors[at]) + left;
  };

  return sets.map((sectors) => {
    const phasesRad = [0];
    for (const m of range(elements - 1)) phasesRad.push(phasesRad[m] + Math.PI * aimAt(sectors, (m + 1) / elements));
    return { sectors, phasesRad };
  });
}
