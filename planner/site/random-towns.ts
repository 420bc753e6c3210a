// Seeded towns, so that two notebooks can put the same questions to the same streets.
import { mean, range } from '../../lib/arrays';
import { randomStream } from '../../lib/random';
import type { Building } from '../map/buildings';
import type { SiteChanges } from './site';

const LAYOUTS = ['Crossing', 'Straight street', 'Square', 'Irregular district'] as const;
type Layout = (typeof LAYOUTS)[number];
type Between = (least: number, most: number) => number;

/** Square blocks, with the base station far down the main street. The users of a straight street are on one `side`. */
function gridTown(layout: Layout, side: number, between: Between): SiteChanges {
  const pitchM = between(45, 75);
  const halfWidthM = between(6, 12);
  const awayM = between(150, 300);
  const buildings = range(12 * 12).flatMap((i): Building[] => {
    const east = (i % 12) - 8;
    const north = Math.floor(i / 12) - 6;
    const heightM = between(12, 30);
    if (layout === 'Square' && [east, north].every((k) => k === 0 || k === -1)) return [];
    const [w, s] = [east, north].map((k) => k * pitchM + halfWidthM);
    const [e, n] = [east, north].map((k) => (k + 1) * pitchM - halfWidthM);
    const outline = [w, e, e, w, w].map((xM, corner) => [xM, [s, s, n, n, s][corner]]);
    return [{ name: `block ${i}`, heightM, rings: [outline] }];
  });
  const users = range(30).map((k) => {
    const u = between(-1, 1);
    const v = between(-1, 1);
    if (layout === 'Square') return { id: `u${k}`, xM: u * pitchM, yM: v * pitchM };
    return { id: `u${k}`, xM: u * halfWidthM, yM: 120 * (layout === 'Crossing' ? v : side * (1 + v)) };
  });
  const mounts = [-1, 0, 1].map((k) => ({ id: `pole ${k}`, xM: k * (pitchM - halfWidthM), yM: 0 }));
  return { buildings, users, mounts, baseStation: { xM: -awayM, yM: 0 }, repeater: { xM: 0, yM: 0 } };
}

/** Crossings that are shaken off their grid, so that no street runs straight. The base station is at the middle one. */
function district(between: Between): SiteChanges {
  const pitchM = between(45, 75);
  const filled = between(0.7, 0.8);
  const lines = range(9).map((k) => k - 4);
  const crossings = lines.map((east) =>
    lines.map((north) => [east, north].map((k) => pitchM * (k + between(-0.25, 0.25)))),
  );
  const at = (east: number, north: number): number[] => crossings[east + 4][north + 4];
  const buildings = range(8 * 8).map((i): Building => {
    const east = (i % 8) - 4;
    const north = Math.floor(i / 8) - 4;
    const lot = [at(east, north), at(east + 1, north), at(east + 1, north + 1), at(east, north + 1)];
    const middle = [0, 1].map((axis) => mean(lot.map((corner) => corner[axis])));
    const outline = [...lot, lot[0]].map((corner) =>
      corner.map((m, axis) => middle[axis] + filled * (m - middle[axis])),
    );
    return { name: `block ${i}`, heightM: between(12, 30), rings: [outline] };
  });
  const users = range(60).map((k) => {
    const line = Math.floor(between(-3, 4));
    const step = Math.floor(between(-3, 3));
    const part = between(0, 1);
    const [from, to] = k % 2 ? [at(line, step), at(line, step + 1)] : [at(step, line), at(step + 1, line)];
    return { id: `u${k}`, xM: from[0] + part * (to[0] - from[0]), yM: from[1] + part * (to[1] - from[1]) };
  });
  const place = ([xM, yM]: number[]): { xM: number; yM: number } => ({ xM, yM });
  const mounts = range(25)
    .filter((i) => i !== 12)
    .map((i) => ({ id: `pole ${i}`, ...place(at((i % 5) - 2, Math.floor(i / 5) - 2)) }));
  return { buildings, users, mounts, baseStation: place(at(0, 0)), repeater: place(at(1, 0)) };
}

/**
 * A random town of blocks 12 to 30 m high, with its users, its stations' places and its poles, for `changeSite`.
 * @param layout `'Crossing'`, `'Straight street'` or `'Square'` has 30 users and 3 poles in a grid of streets.
 *   `'Irregular district'` has 60 users in crooked streets, and a pole at each of the 24 nearest crossings.
 * @param drop The number of the Monte Carlo trial. The same number always gives the same town.
 */
export function randomTown(layout: string, drop: number): SiteChanges {
  const known = LAYOUTS.find((name) => name === layout);
  if (!known) throw new RangeError(`there is no layout "${layout}"; choose from ${LAYOUTS.join(', ')}`);
  const draw = randomStream('town', drop);
  const between: Between = (least, most) => least + (most - least) * draw();
  return known === 'Irregular district' ? district(between) : gridTown(known, drop % 2 ? -1 : 1, between);
}
