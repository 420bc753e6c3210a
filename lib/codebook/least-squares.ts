import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { range, sum } from '../arrays';
import { InputError } from '../errors';
import { LIMITS } from '../limits';
import { arrayResponse } from '../radio/array';
import { gridPoints } from './sectors';
import type { Beam, SectorGrid } from './sectors';

/** Beyond this, rounding noise in the solution would pass for a weight. */
const WORST_CONDITION = 2e6;

/** The phases of a beam that spreads its power almost evenly over all angles. */
export function chirpRad(elements: number): number[] {
  return range(elements).map((m) => (Math.PI * m * (m - elements + 1)) / elements);
}

/** The design grid continued at its own spacing, from both edges of the field of view out to ±90°. */
function guardAnglesDeg({ gridAngles, fieldOfViewDeg }: SectorGrid): number[] {
  const stepDeg = fieldOfViewDeg / gridAngles;
  const eachSide = Math.round((90 - fieldOfViewDeg / 2) / stepDeg);
  if (gridAngles + 2 * eachSide > LIMITS.wideGridAngles) {
    throw new InputError(
      `a wide-grid codebook is limited to ${LIMITS.wideGridAngles} angles over ±90°; ` +
        'use fewer codebook.gridAngles, or a wider codebook.fieldOfViewDeg',
    );
  }
  return range(eachSide).flatMap((i) => [-1, 1].map((side) => side * (fieldOfViewDeg / 2 + (i + 0.5) * stepDeg)));
}

/**
 * The paper's beams: the phases of (AᴴA)⁻¹Aᴴb, where the rows of A are a(θ)ᴴ and b marks the beam's sectors.
 * On a `wide` grid, b also asks for no field between the field of view and ±90°.
 */
export function leastSquaresBeams(
  elements: number,
  grid: SectorGrid & { vanishingWeight: number },
  sets: readonly number[][],
  { wide = false } = {},
): Beam[] {
  const points = gridPoints(grid);
  const anglesDeg = [...points.map(({ angleDeg }) => angleDeg), ...(wide ? guardAnglesDeg(grid) : [])];
  const responses = anglesDeg.map((angleDeg) => arrayResponse(elements, angleDeg));
  // The real embedding of A acts on [Re f; Im f].
  const embedded = new Matrix([
    ...responses.map(({ re, im }) => [...re, ...im]),
    ...responses.map(({ re, im }) => [...im.map((value) => -value), ...re]),
  ]);
  const svd = anglesDeg.length >= elements ? new SingularValueDecomposition(embedded) : undefined;
  if (!svd || !(svd.condition <= WORST_CONDITION)) {
    throw new InputError(
      `least squares cannot determine ${elements} weights from ${grid.gridAngles} angles over ${grid.fieldOfViewDeg}°; ` +
        'use fewer elements, more codebook.gridAngles, or the "chirp" codebook',
    );
  }
  // The solution is linear in b, so one for each sector serves every set of sectors.
  const targets = Matrix.zeros(2 * anglesDeg.length, grid.sectors);
  points.forEach(({ sector }, d) => targets.set(d, sector, 1));
  const bySector = svd.solve(targets);
  const chirp = chirpRad(elements);

  return sets.map((sectors) => {
    // The phases of this fit would alternate in sign and point at endfire, and the paper's top level is omnidirectional.
    if (wide && sectors.length === grid.sectors) return { sectors, phasesRad: chirp };
    const weights = range(2 * elements).map((row) => sum(sectors.map((sector) => bySector.get(row, sector))));
    const sizes = range(elements).map((m) => Math.hypot(weights[m], weights[elements + m]));
    // A vanishing weight has no phase but rounding noise.
    const least = grid.vanishingWeight * Math.max(...sizes);
    const phasesRad = sizes.map((size, m) => (size < least ? chirp[m] : Math.atan2(weights[elements + m], weights[m])));
    return { sectors, phasesRad };
  });
}
