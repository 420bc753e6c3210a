// Outlines that touch, overlap and nearly meet, made into segments that meet only at their ends.
import Flatbush from 'flatbush';
import { orient2d } from 'robust-predicates';
import type { Polygon } from '../map/polygons';

/** Two buildings this close are taken to touch. Maps round their corners to about a centimetre. */
const SNAP_M = 0.03;
/** Within one building only rounding is undone, so that a thin wall keeps its two faces. */
const ROUNDING_M = 1e-6;
/** A crossing that is snapped can make another, so later rounds undo rounding alone. */
const SNAPPING_ROUNDS = 4;
const MOST_ROUNDS = 40;

export interface Vertex {
  x: number;
  y: number;
  /** The polygons whose outlines pass through it. */
  owners: number[];
}

export interface Segment {
  from: number;
  to: number;
  /** The polygons that one enters or leaves by crossing it. */
  owners: number[];
}

/** The values that are in one list alone. */
export const toggled = (some: readonly number[], others: readonly number[]): number[] => [
  ...some.filter((value) => !others.includes(value)),
  ...others.filter((value) => !some.includes(value)),
];

const toleranceM = (some: readonly number[], others: readonly number[], snapM: number): number =>
  some.some((owner) => others.includes(owner)) ? ROUNDING_M : snapM;

class Vertices {
  readonly all: Vertex[] = [];
  private readonly squares = new Map<string, number[]>();

  /** The nearest vertex within the tolerance, or else a new one. */
  at(x: number, y: number, owners: number[], snapM: number): number {
    const squareOf = (dx: number, dy: number): string => `${Math.floor(x + dx)} ${Math.floor(y + dy)}`;
    const keys = new Set([-SNAP_M, SNAP_M].flatMap((dx) => [squareOf(dx, -SNAP_M), squareOf(dx, SNAP_M)]));
    const awayM = (i: number): number => Math.hypot(this.all[i].x - x, this.all[i].y - y);
    const [nearest] = [...keys]
      .flatMap((key) => this.squares.get(key) ?? [])
      .filter((i) => awayM(i) <= toleranceM(this.all[i].owners, owners, snapM))
      .sort((a, b) => awayM(a) - awayM(b));
    if (nearest !== undefined) {
      this.all[nearest].owners = [...new Set([...this.all[nearest].owners, ...owners])];
      return nearest;
    }
    const key = squareOf(0, 0);
    this.squares.set(key, [...(this.squares.get(key) ?? []), this.all.length]);
    return this.all.push({ x, y, owners }) - 1;
  }
}

/** Segments with the same ends become one, and a polygon that runs along it twice does not change there. */
function distinct(segments: readonly Segment[]): Segment[] {
  const byEnds = new Map<string, Segment>();
  for (const { from, to, owners } of segments) {
    const key = from < to ? `${from} ${to}` : `${to} ${from}`;
    if (from !== to) byEnds.set(key, { from, to, owners: toggled(byEnds.get(key)?.owners ?? [], owners) });
  }
  return [...byEnds.values()].filter(({ owners }) => owners.length > 0);
}

/** For each segment, the vertices at which it must be cut: those that lie on it or, if there are none, its crossings. */
function cutsOf(segments: readonly Segment[], vertices: Vertices, snapM: number): number[][] {
  const { all } = vertices;
  const index = new Flatbush(segments.length);
  for (const { from, to } of segments) {
    const a = all[from];
    const b = all[to];
    index.add(Math.min(a.x, b.x), Math.min(a.y, b.y), Math.max(a.x, b.x), Math.max(a.y, b.y));
  }
  index.finish();
  const cuts = segments.map((): number[] => []);
  const near = (x: number, y: number, toX = x, toY = y): number[] =>
    index.search(
      Math.min(x, toX) - snapM,
      Math.min(y, toY) - snapM,
      Math.max(x, toX) + snapM,
      Math.max(y, toY) + snapM,
    );
  all.forEach((vertex, v) => {
    for (const s of near(vertex.x, vertex.y)) {
      const a = all[segments[s].from];
      const b = all[segments[s].to];
      const lengthM = Math.hypot(b.x - a.x, b.y - a.y);
      const offM = Math.abs(orient2d(a.x, a.y, b.x, b.y, vertex.x, vertex.y)) / lengthM;
      // Both pieces must be shorter than the whole, or the cutting would never end.
      const isBetween = [a, b].every(
        (end) => end !== vertex && Math.hypot(end.x - vertex.x, end.y - vertex.y) < lengthM,
      );
      if (isBetween && offM <= toleranceM(vertex.owners, segments[s].owners, snapM)) cuts[s].push(v);
    }
  });
  if (cuts.some((own) => own.length > 0)) return cuts;
  segments.forEach((segment, s) => {
    const a = all[segment.from];
    const b = all[segment.to];
    for (const other of near(a.x, a.y, b.x, b.y).filter((other) => other > s)) {
      const c = all[segments[other].from];
      const d = all[segments[other].to];
      const [sideA, sideB] = [a, b].map(({ x, y }) => orient2d(c.x, c.y, d.x, d.y, x, y));
      const [sideC, sideD] = [c, d].map(({ x, y }) => orient2d(a.x, a.y, b.x, b.y, x, y));
      if (sideA * sideB >= 0 || sideC * sideD >= 0) continue;
      const part = sideA / (sideA - sideB);
      const owners = [...segment.owners, ...segments[other].owners];
      const crossing = vertices.at(a.x + part * (b.x - a.x), a.y + part * (b.y - a.y), owners, ROUNDING_M);
      cuts[s].push(crossing);
      cuts[other].push(crossing);
    }
  });
  return cuts;
}

export function planarOutlines(polygons: readonly Polygon[]): { vertices: Vertex[]; segments: Segment[] } {
  const vertices = new Vertices();
  let segments = distinct(
    polygons.flatMap((rings, owner) =>
      rings.flatMap((ring) => {
        const corners = ring.slice(1).map(([x, y]) => vertices.at(x, y, [owner], SNAP_M));
        return corners.map((to, i) => ({ from: corners.at(i - 1)!, to, owners: [owner] }));
      }),
    ),
  );
  for (let round = 0; segments.length > 0; round++) {
    const cuts = cutsOf(segments, vertices, round < SNAPPING_ROUNDS ? SNAP_M : ROUNDING_M);
    if (cuts.every((own) => own.length === 0)) break;
    if (round === MOST_ROUNDS) throw new Error('the outlines could not be untangled');
    segments = distinct(
      segments.flatMap(({ from, to, owners }, s) => {
        const { all } = vertices;
        const alongM = (v: number): number => Math.hypot(all[v].x - all[from].x, all[v].y - all[from].y);
        for (const v of cuts[s]) all[v].owners = [...new Set([...all[v].owners, ...owners])];
        const stops = [from, ...cuts[s].sort((a, b) => alongM(a) - alongM(b)), to];
        return stops.slice(1).map((stop, i) => ({ from: stops[i], to: stop, owners }));
      }),
    );
  }
  return { vertices: vertices.all, segments };
}
