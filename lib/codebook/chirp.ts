import { range, sum } from '../arrays';
import { toRadians } from '../radio/units';
import { sectorEdgeDeg } from './sectors';
import type { Beam, SectorGrid } from './sectors';

/**
 * A beam for each set of sectors, whose aim moves evenly in sin θ through those sectors from one end of the array to the
 * other. By stationary phase each stretch of the array then illuminates its own directions, so the more elements there
 * are, the more evenly the power falls on the sectors, and the less of it falls outside them.
 */
export function chirpBeams(elements: number, grid: SectorGrid, sets: readonly number[][]): Beam[] {
  const edgeSines = range(grid.sectors + 1).map((edge) => Math.sin(toRadians(sectorEdgeDeg(grid, edge))));
  return sets.map((sectors) => {
    const widths = sectors.map((sector) => edgeSines[sector + 1] - edgeSines[sector]);
    const wholeWidth = sum(widths);

    /** The sine that lies this share of the way through the sectors, with the gaps between them left out. */
    const aimAt = (share: number): number => {
      let left = share * wholeWidth;
      let at = 0;
      // The nudge settles an aim that falls exactly on an edge, as the middle of a symmetric set does.
      while (left > widths[at] + 1e-9) left -= widths[at++];
      return edgeSines[sectors[at]] + left;
    };

    const phasesRad = [0];
    for (const m of range(elements - 1)) phasesRad.push(phasesRad[m] + Math.PI * aimAt((m + 1) / elements));
    return { sectors, phasesRad };
  });
}
