// The tree of a source's images. Each image shines through its wall in a beam, which is followed over the mesh in plan.
//
// Heights enter only as bounds. Unfolded at its walls, a ray is a straight line with at most one bounce off the ground
// or a roof. A wall that it has passed over sets its least slope, and a wall that has reflected it sets its greatest.
// The bounds never lose a ray, and paths.ts checks each one that they let through.
import { nextSide, previousSide, triangleOf } from './mesh';
import type { Edge, Surfaces, Wall } from './surfaces';
import type { Vector } from './vectors';

/** An antenna, and the triangle under it. */
export interface Source extends Vector {
  triangle: number;
}

/** The source itself, or its image in `wall`, as seen through the beam before. */
export interface Beam extends Vector {
  source: Source;
  reflections: number;
  parent: Beam | undefined;
  wall: Wall | undefined;
  /** The stretch of the wall that is lit. */
  fromM: number;
  toM: number;
  leastSlope: number;
  mostSlope: number;
}

/** An edge that a beam may reach. Of a roof's edge, it may reach this stretch. */
export interface Sighting {
  edge: Edge;
  beam: Beam;
  fromM: number;
  toM: number;
  leastSlope: number;
}

/** What a tree is grown to find: the receivers over each triangle, or edges. */
export interface Quarry<Receiver extends Vector> {
  reflections: number;
  /** No ray needs to end higher. */
  highestM: number;
  receivers?: { over: readonly (readonly Receiver[] | undefined)[]; found: (receiver: Receiver, beam: Beam) => void };
  sightings?: Sighting[];
  advance?: (fraction: number) => void;
}

/** Beams are widened by this much, so that rounding loses nothing at their borders. */
const SLACK_M = 1e-6;

export class BeamTracer {
  private quarry!: Quarry<Vector>;
  private beam!: Beam;
  private children: Beam[] = [];
  /** By the edge's id: the newest beam that its wall has reflected, and the newest sighting of it. */
  private readonly reflectedBy: (Beam | undefined)[];
  private readonly sightingOf: (Sighting | undefined)[];

  constructor(private readonly surfaces: Surfaces) {
    this.reflectedBy = Array.from({ length: surfaces.edgeCount }, () => undefined);
    this.sightingOf = Array.from({ length: surfaces.edgeCount }, () => undefined);
  }

  grow<Receiver extends Vector>(source: Source, quarry: Quarry<Receiver>): void {
    const { x, y, vertexOf } = this.surfaces.mesh;
    const root = newBeam(source.x, source.y, source, undefined, undefined);
    [this.quarry, this.beam, this.children] = [quarry as unknown as Quarry<Vector>, root, []];
    for (let side = 3 * source.triangle; side < 3 * source.triangle + 3; side++) {
      const end = nextSide(side);
      const [rightX, rightY, leftX, leftY] = [x[side] - root.x, y[side] - root.y, x[end] - root.x, y[end] - root.y];
      this.look(source.triangle, rightX, rightY, leftX, leftY, -Infinity);
      this.seeCorners(vertexOf[side], -Infinity);
      this.leave(side, rightX, rightY, leftX, leftY, -Infinity);
    }
    this.children.forEach((child, i, all) => {
      quarry.advance?.(i / all.length);
      this.shine(child);
    });
  }

  /** Follows a reflected beam, and then its own reflections. */
  private shine(beam: Beam): void {
    const { x, y } = this.surfaces.mesh;
    const { start, along, sides } = beam.wall!;
    const children: Beam[] = [];
    [this.beam, this.children] = [beam, children];
    const [startX, startY] = [start.x - beam.x, start.y - beam.y];
    for (const side of sides) {
      const end = nextSide(side);
      const fromM = Math.max(beam.fromM, (x[side] - start.x) * along.x + (y[side] - start.y) * along.y);
      const toM = Math.min(beam.toM, (x[end] - start.x) * along.x + (y[end] - start.y) * along.y);
      if (fromM < toM)
        this.enter(
          side,
          startX + toM * along.x,
          startY + toM * along.y,
          startX + fromM * along.x,
          startY + fromM * along.y,
          beam.leastSlope,
        );
    }
    for (const child of children) this.shine(child);
  }

  /** The part of the beam between two directions enters a triangle by this side. The far corner may split it in two. */
  private enter(side: number, rightX: number, rightY: number, leftX: number, leftY: number, leastSlope: number): void {
    const { x, y, vertexOf } = this.surfaces.mesh;
    const far = previousSide(side);
    const farX = x[far] - this.beam.x;
    const farY = y[far] - this.beam.y;
    this.look(triangleOf(side), rightX, rightY, leftX, leftY, leastSlope);
    if (rightX * farY <= rightY * farX) this.leave(far, rightX, rightY, leftX, leftY, leastSlope);
    else if (farX * leftY <= farY * leftX) this.leave(nextSide(side), rightX, rightY, leftX, leftY, leastSlope);
    else {
      this.seeCorners(vertexOf[far], leastSlope);
      this.leave(nextSide(side), rightX, rightY, farX, farY, leastSlope);
      this.leave(far, farX, farY, leftX, leftY, leastSlope);
    }
  }

  /** It leaves a triangle by this side. A wall there reflects the low rays, and the high ones pass over. */
  private leave(side: number, rightX: number, rightY: number, leftX: number, leftY: number, leastSlope: number): void {
    const { mesh, wallOf } = this.surfaces;
    const twin = mesh.twinOf[side];
    if (twin < 0) return;
    const wall = wallOf[side] ?? wallOf[twin];
    if (wall === undefined) return this.enter(twin, rightX, rightY, leftX, leftY, leastSlope);
    const { beam, quarry } = this;
    const { start, along, normal } = wall;

    // Where the two borders meet the wall, counted from its nearest point to the image.
    const offM = (start.x - beam.x) * normal.x + (start.y - beam.y) * normal.y;
    const footM = (beam.x - start.x) * along.x + (beam.y - start.y) * along.y;
    const rightM = (offM * (rightX * along.x + rightY * along.y)) / (rightX * normal.x + rightY * normal.y);
    const leftM = (offM * (leftX * along.x + leftY * along.y)) / (leftX * normal.x + leftY * normal.y);
    const fromM = Math.min(rightM, leftM) - SLACK_M;
    const toM = Math.max(rightM, leftM) + SLACK_M;
    const nearM = Math.sqrt(offM * offM + Math.max(0, fromM, -toM) ** 2);
    const farM = Math.sqrt(offM * offM + Math.max(-fromM, toM) ** 2);
    // Such a ray has met the ground, and has risen past every receiver.
    if (beam.z + beam.mostSlope * nearM < -quarry.highestM) return;

    const riseM = start.z - beam.z;
    const mostToTop = riseM / (riseM > 0 ? nearM : farM);
    if (leastSlope <= mostToTop) {
      if (quarry.sightings) this.see(wall, footM + fromM, footM + toM, leastSlope);
      if (offM < 0 && wallOf[side] === wall && beam.reflections < quarry.reflections)
        this.reflect(wall, offM, footM + fromM, footM + toM, leastSlope, Math.min(beam.mostSlope, mostToTop));
    }
    const overSlope = Math.max(leastSlope, riseM / (riseM > 0 ? farM : nearM));
    // A ray that is higher than every receiver must be on its way down, and cannot have bounced yet.
    const passes =
      start.z > quarry.highestM
        ? overSlope < 0 && overSlope <= beam.mostSlope
        : overSlope <= 0 || beam.z + overSlope * nearM <= quarry.highestM;
    if (passes) this.enter(twin, rightX, rightY, leftX, leftY, overSlope);
  }

  /** All the parts of a beam that meet one wall make one image, or the tree would double at every corner. */
  private reflect(wall: Wall, offM: number, fromM: number, toM: number, leastSlope: number, mostSlope: number): void {
    const { beam } = this;
    let child = this.reflectedBy[wall.id];
    if (child?.parent !== beam) {
      child = newBeam(beam.x + 2 * offM * wall.normal.x, beam.y + 2 * offM * wall.normal.y, beam.source, beam, wall);
      this.children.push((this.reflectedBy[wall.id] = child));
    }
    widen(child, fromM, toM, leastSlope);
    child.mostSlope = Math.max(child.mostSlope, mostSlope);
  }

  private see(edge: Edge, fromM: number, toM: number, leastSlope: number): void {
    const { beam } = this;
    const sighting = this.sightingOf[edge.id];
    if (sighting?.beam === beam) widen(sighting, fromM, toM, leastSlope);
    else this.quarry.sightings!.push((this.sightingOf[edge.id] = { edge, beam, fromM, toM, leastSlope }));
  }

  private seeCorners(vertex: number, leastSlope: number): void {
    const corners = this.quarry.sightings && this.surfaces.cornersOf[vertex];
    if (!corners) return;
    const { x, y, z } = this.beam;
    for (const corner of corners) {
      const { start, lengthM } = corner;
      const lowestM = z + leastSlope * Math.sqrt((start.x - x) ** 2 + (start.y - y) ** 2);
      if (lowestM <= start.z + lengthM) this.see(corner, 0, lengthM, leastSlope);
    }
  }

  private look(
    triangle: number,
    rightX: number,
    rightY: number,
    leftX: number,
    leftY: number,
    leastSlope: number,
  ): void {
    const { beam, quarry } = this;
    const receivers = quarry.receivers?.over[triangle];
    if (!receivers) return;
    for (const receiver of receivers) {
      const [dx, dy] = [receiver.x - beam.x, receiver.y - beam.y];
      if (rightX * dy < rightY * dx || dx * leftY < dy * leftX) continue;
      const awayM = Math.sqrt(dx * dx + dy * dy);
      if (receiver.z < beam.z + leastSlope * awayM || -receiver.z > beam.z + beam.mostSlope * awayM) continue;
      quarry.receivers!.found(receiver, beam);
    }
  }
}

function newBeam(x: number, y: number, source: Source, parent: Beam | undefined, wall: Wall | undefined): Beam {
  const [reflections, mostSlope] = parent ? [parent.reflections + 1, -Infinity] : [0, Infinity];
  return {
    x,
    y,
    z: source.z,
    source,
    reflections,
    parent,
    wall,
    fromM: Infinity,
    toM: -Infinity,
    leastSlope: Infinity,
    mostSlope,
  };
}

function widen(lit: Beam | Sighting, fromM: number, toM: number, leastSlope: number): void {
  lit.fromM = Math.min(lit.fromM, fromM);
  lit.toM = Math.max(lit.toM, toM);
  lit.leastSlope = Math.min(lit.leastSlope, leastSlope);
}
