// Where the tracer puts an antenna: clear of the surface that carries it, and a hair off the place that it was given.
import type { Spot } from '../map/skyline';
import type { Source } from './images';
import { nextSide, triangleOf } from './mesh';
import type { Mesh } from './mesh';
import { dot, lengthOf, plus, scaled, unit } from './vectors';
import type { Vector } from './vectors';

/**
 * In a town of round numbers, rays pass exactly through corners. These shifts put each such ray on one side. The
 * transmitter's is far the smaller, so that a ray moves to the same side at every corner that it touches: with equal
 * shifts, a mirror can set one against the other, and both the ray and its twin on the other side are lost.
 */
export const RECEIVER_SHIFT_M: Vector = { x: 1.234e-7, y: 0.789e-7, z: 0.456e-7 };
export const TRANSMITTER_SHIFT_M = scaled(RECEIVER_SHIFT_M, 1e-3);

/** An antenna that is up to this far inside a wall, or under a roof, is moved this far out of it. */
export const ON_SURFACE_M = 0.04;
/** One that is outside, but nearer than this, is on the surface too. Rounding must not decide between the two. */
const TOUCHING_M = 1e-3;

/** A side of the mesh between two heights. */
interface Step {
  topM: number;
  bottomM: number;
  /** In plan: how far the side is from the antenna, and the way to the lower floor. */
  awayM: number;
  outwards: Vector;
}

/** The steps within `ON_SURFACE_M` of a point over `triangle`. */
function stepsNear({ x, y, twinOf, floorM }: Mesh, point: Vector, triangle: number): Step[] {
  const steps: Step[] = [];
  const reached = new Set([triangle]);
  for (const own of reached)
    for (let side = 3 * own; side < 3 * own + 3; side++) {
      const start = { x: x[side], y: y[side], z: point.z };
      const span = { x: x[nextSide(side)] - start.x, y: y[nextSide(side)] - start.y, z: 0 };
      const part = Math.max(0, Math.min(1, dot(plus(point, start, -1), span) / dot(span, span)));
      const nearest = plus(start, span, part);
      const awayM = lengthOf(plus(point, nearest, -1));
      if (awayM > ON_SURFACE_M + TOUCHING_M || twinOf[side] < 0) continue;
      const other = triangleOf(twinOf[side]);
      reached.add(other);
      const outwards = scaled({ x: -span.y, y: span.x, z: 0 }, 1 / lengthOf(span));
      if (floorM[other] > floorM[own]) steps.push({ topM: floorM[other], bottomM: floorM[own], awayM, outwards });
    }
  return steps;
}

/** It goes by the walls' own directions, so that turning a town turns the result. */
function offWalls(mesh: Mesh, point: Vector, triangle: number): Vector {
  const isUnder = (heightM: number): boolean => point.z < heightM - ON_SURFACE_M;
  const steps = stepsNear(mesh, point, triangle);
  let lifted = point;
  for (const { topM, awayM } of steps)
    if (awayM < TOUCHING_M && !isUnder(topM)) lifted = { ...lifted, z: Math.max(lifted.z, topM + ON_SURFACE_M) };

  const walls = steps.filter(({ topM, bottomM }) => isUnder(topM) && !isUnder(bottomM));
  const nearestM = Math.min(...walls.map(({ awayM }) => awayM));
  const isInside = isUnder(mesh.floorM[triangle]);
  if (walls.length === 0 || (!isInside && nearestM >= TOUCHING_M)) return lifted;
  // It leaves by the nearest wall, or half-way between those that meet in a corner.
  const normals = walls.filter(({ awayM }) => awayM < nearestM + TOUCHING_M / 2).map(({ outwards }) => outwards);
  const together = normals.reduce((total, normal) => plus(total, normal));
  const way = lengthOf(together) > 1e-3 ? unit(together) : normals[0];
  const depthM = isInside && nearestM >= TOUCHING_M ? nearestM / Math.max(0.5, dot(way, normals[0])) : 0;
  return plus(lifted, way, depthM + ON_SURFACE_M);
}

/** Null inside a building. It is quick if the spot is near the triangle `from`. */
export function placeAntenna(mesh: Mesh, { xM, yM, heightM }: Spot, shiftM: Vector, from: number): Source | null {
  const given = plus({ x: xM, y: yM, z: heightM }, shiftM);
  const under = mesh.locate(given, from);
  const moved = offWalls(mesh, given, under);
  const point = moved === given ? given : plus(moved, shiftM);
  const triangle = moved === given ? under : mesh.locate(point, under);
  const floorM = mesh.floorM[triangle];
  if (point.z < floorM - ON_SURFACE_M) return null;
  return { x: point.x, y: point.y, z: Math.max(point.z, floorM + ON_SURFACE_M), triangle };
}
