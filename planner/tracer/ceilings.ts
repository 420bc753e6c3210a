// The highest roof near each wall. A rising ray that is above these can meet nothing more, and need not be followed.
import type { Vector } from './vectors';

type RoofEdge = { start: Vector; along: Vector; lengthM: number };

const SQUARE_M = 20;
/** In squares. Beyond the last, the town's highest roof stands in. */
const REACHES = [1, 2, 4, 8, 16];

export class Ceilings {
  /** By wall, and then by reach. */
  private readonly heightsM: Float64Array;

  constructor(
    walls: readonly RoofEdge[],
    private readonly highestM: number,
  ) {
    const keyOf = (column: number, row: number): number => column * 2 ** 24 + row;
    const squaresOf = ({ start, along, lengthM }: RoofEdge): number[] => {
      const [[west, east], [south, north]] = (['x', 'y'] as const).map((axis) =>
        [start[axis], start[axis] + lengthM * along[axis]].map((m) => Math.floor(m / SQUARE_M)).sort((a, b) => a - b),
      );
      const keys: number[] = [];
      for (let column = west; column <= east; column++)
        for (let row = south; row <= north; row++) keys.push(keyOf(column, row));
      return keys;
    };
    const squares = walls.map(squaresOf);
    const topsM = new Map<number, number>();
    walls.forEach(({ start }, i) =>
      squares[i].forEach((key) => topsM.set(key, Math.max(start.z, topsM.get(key) ?? 0))),
    );
    const around = new Map<number, number[]>();
    for (const key of topsM.keys()) {
      const mostM = REACHES.map((reach) => {
        let most = 0;
        for (let east = -reach; east <= reach; east++)
          for (let north = -reach; north <= reach; north++)
            most = Math.max(most, topsM.get(key + keyOf(east, north)) ?? 0);
        return most;
      });
      around.set(key, mostM);
    }
    this.heightsM = Float64Array.from(
      squares.flatMap((keys) =>
        REACHES.map((_, k) => keys.reduce((most, key) => Math.max(most, around.get(key)![k]), 0)),
      ),
    );
  }

  /** For a ray that crosses a wall at this height or more, and rises by at least this slope. */
  areAllBelow(wall: number, heightM: number, slope: number): boolean {
    let reachedM = heightM;
    for (let k = 0; k < REACHES.length; k++) {
      if (this.heightsM[REACHES.length * wall + k] >= reachedM) return false;
      reachedM = heightM + slope * SQUARE_M * REACHES[k];
    }
    return this.highestM < reachedM;
  }
}
