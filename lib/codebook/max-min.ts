import { range } from '../arrays';
import { arrayResponse } from '../radio/array';
import { randomStream } from '../random';
import { raiseWorstGain } from './ascent';
import { chirpRad } from './least-squares';
import { gridPoints } from './sectors';
import type { Beam, SectorGrid } from './sectors';

const STARTS = 32;
const ROUNDS = [
  { keep: STARTS, steps: 25, sharpness: 6 },
  { keep: 8, steps: 40, sharpness: 25 },
  { keep: 3, steps: 100, sharpness: 150 },
];

/**
 * Unit-modulus beams that raise the worst gain inside their sectors. The problem is not convex: each beam is the best
 * of many seeded local searches, and is not proven to be the global optimum.
 */
export function maxMinBeams(elements: number, grid: SectorGrid, sets: readonly number[][]): Beam[] {
  const points = gridPoints(grid);
  return sets.map((sectors) => {
    const inside = points.filter(({ sector }) => sectors.includes(sector));
    const responses = inside.map(({ angleDeg }) => arrayResponse(elements, angleDeg));
    const random = randomStream('max-min', ...sectors);
    const starts = [chirpRad(elements), ...range(STARTS).map(() => range(elements).map(() => 2 * Math.PI * random()))];
    const [{ phasesRad }] = raiseWorstGain(responses, starts, ROUNDS);
    return { sectors, phasesRad: phasesRad.map((phase) => phase - phasesRad[0]) };
  });
}
