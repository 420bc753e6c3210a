// What reflects and what diffracts: the mesh's walls, and the convex edges along their tops and between them.
import { range } from '../../lib/arrays';
import { Ceilings } from './ceilings';
import { nextSide, previousSide, triangleOf } from './mesh';
import type { Mesh } from './mesh';
import { cross, plus, scaled, unit, UP } from './vectors';
import type { Vector } from './vectors';

/** The edge of a wedge. Angles round it count from `face`, through `normal`, to the other face at `openRad`. */
export interface Edge {
  id: number;
  /** v for vertical, and h for the horizontal edge of a roof. */
  letter: 'v' | 'h';
  start: Vector;
  along: Vector;
  lengthM: number;
  /** Unit vectors: into the first face from the edge, and out of that face. */
  face: Vector;
  normal: Vector;
  openRad: number;
  /** Half-way round the open side. */
  outwards: Vector;
}

/** A straight run of wall with one top. It is its own roof's edge, whose `normal` points out of the wall. */
export interface Wall extends Edge {
  /** In order, each with the open air on its left. */
  sides: number[];
}

/** A wall that strays less than this from a line is straight. */
const STRAIGHT_M = 5e-5;
/** A flatter bend than half a degree is no edge. */
const LEAST_BEND_RAD = 0.009;

function wallsOf(mesh: Mesh): Wall[] {
  const { x, y, twinOf, floorM, vertexOf } = mesh;
  const topOf = (side: number): number => (twinOf[side] < 0 ? 0 : floorM[triangleOf(twinOf[side])]);
  const sides = range(twinOf.length).filter((side) => topOf(side) > floorM[triangleOf(side)]);
  const leaving = range(mesh.vertexCount).map((): number[] => []);
  for (const side of sides) leaving[vertexOf[side]].push(side);
  /** Whether the way from the start of `first` to the end of `last` passes straight through the start of `last`. */
  const isStraight = (first: number, last: number): boolean => {
    const end = nextSide(last);
    const dx = x[end] - x[first];
    const dy = y[end] - y[first];
    const px = x[last] - x[first];
    const py = y[last] - y[first];
    const isAhead = px * (dx - px) + py * (dy - py) > 0;
    return isAhead && Math.abs(dx * py - dy * px) < STRAIGHT_M * Math.hypot(dx, dy) && topOf(first) === topOf(last);
  };
  const following = (first: number, side: number): number | undefined =>
    leaving[vertexOf[nextSide(side)]].find((next) => isStraight(first, next));
  const followers = new Set(sides.map((side) => following(side, side)));
  const taken = new Set<number>();
  const walls: Wall[] = [];
  for (const first of [...sides.filter((side) => !followers.has(side)), ...sides]) {
    const run: number[] = [];
    for (let side: number | undefined = first; side !== undefined && !taken.has(side); side = following(first, side)) {
      taken.add(side);
      run.push(side);
    }
    if (run.length === 0) continue;
    const end = nextSide(run.at(-1)!);
    const span = { x: x[end] - x[first], y: y[end] - y[first], z: 0 };
    const along = unit(span);
    const start = { x: x[first], y: y[first], z: topOf(first) };
    const normal = cross(UP, along);
    walls.push({
      ...edgeOf(walls.length, 'h', start, along, Math.hypot(span.x, span.y), scaled(UP, -1), normal, 1.5 * Math.PI),
      sides: run,
    });
  }
  return walls;
}

function edgeOf(
  id: number,
  letter: Edge['letter'],
  start: Vector,
  along: Vector,
  lengthM: number,
  face: Vector,
  normal: Vector,
  openRad: number,
): Edge {
  const outwards = plus(scaled(face, Math.cos(openRad / 2)), normal, Math.sin(openRad / 2));
  return { id, letter, start, along, lengthM, face, normal, openRad, outwards };
}

/** The vertical edges at the start of a side. Between any two heights, there is one if over half the turn is open. */
function cornersAt(mesh: Mesh, first: number, firstId: number): Edge[] {
  const { x, y, twinOf, floorM } = mesh;
  const fan = [first];
  for (let side = twinOf[previousSide(first)]; side !== first; side = twinOf[previousSide(side)]) {
    if (side < 0) return [];
    fan.push(side);
  }
  const floorOf = (i: number): number => floorM[triangleOf(fan.at(i % fan.length)!)];
  const directionOf = (i: number): Vector => {
    const end = nextSide(fan[i % fan.length]);
    return unit({ x: x[end] - x[first], y: y[end] - y[first], z: 0 });
  };
  const levelsM = [...new Set(fan.map((_, i) => floorOf(i)))].sort((a, b) => a - b);
  const corners: Edge[] = [];
  levelsM.slice(1).forEach((topM, level) => {
    for (let from = 0; from < fan.length; from++) {
      if (floorOf(from) >= topM || floorOf(from - 1) < topM) continue;
      let to = from;
      while (floorOf(to) < topM) to++;
      const face = directionOf(from);
      const other = directionOf(to);
      const openRad = Math.PI - Math.atan2(cross(face, other).z, -face.x * other.x - face.y * other.y);
      if (openRad < Math.PI + LEAST_BEND_RAD) continue;
      const start = { x: x[first], y: y[first], z: levelsM[level] };
      corners.push(edgeOf(firstId + corners.length, 'v', start, UP, topM - start.z, face, cross(UP, face), openRad));
    }
  });
  return corners;
}

export class Surfaces {
  readonly walls: Wall[];
  /** Of each side of the mesh, from either of its triangles; −1 where there is no wall. */
  readonly wallIdOf: Int32Array;
  /** Five numbers for each wall, for speed: its start, and its direction in plan. */
  readonly wallLines: Float64Array;
  /** Of each vertex. */
  readonly cornersOf: (Edge[] | undefined)[];
  readonly cornerTopsM: Float64Array;
  /** By their ids: the walls' own, and then the vertical ones. */
  readonly edges: Edge[];
  readonly lowestRoofM: number;
  readonly highestRoofM: number;
  readonly ceilings: Ceilings;

  constructor(readonly mesh: Mesh) {
    const walls = (this.walls = wallsOf(mesh));
    this.wallIdOf = new Int32Array(mesh.twinOf.length).fill(-1);
    this.wallLines = Float64Array.from(
      walls.flatMap(({ start, along }) => [start.x, start.y, start.z, along.x, along.y]),
    );
    this.cornersOf = range(mesh.vertexCount).map(() => undefined);
    this.edges = [...walls];
    for (const wall of walls)
      for (const side of wall.sides) {
        this.wallIdOf[side] = this.wallIdOf[mesh.twinOf[side]] = wall.id;
        const vertex = mesh.vertexOf[side];
        if (!this.cornersOf[vertex])
          this.edges.push(...(this.cornersOf[vertex] = cornersAt(mesh, side, this.edges.length)));
      }
    this.lowestRoofM = walls.reduce((least, { start }) => Math.min(least, start.z), Infinity);
    this.highestRoofM = walls.reduce((most, { start }) => Math.max(most, start.z), 0);
    this.ceilings = new Ceilings(walls, this.highestRoofM);
    this.cornerTopsM = Float64Array.from(this.cornersOf, (own) =>
      Math.max(...(own ?? []).map(({ start, lengthM }) => start.z + lengthM)),
    );
  }
}
