// A planar, half-wavelength panel, centred on its position, tilted mechanically, and fed with weights of norm 1.
import type { ComplexVector } from '../../lib/radio/array';
import type { Path } from '../../lib/radio/channel';
import { elementGainDbi } from '../../lib/radio/element';
import type { Element } from '../../lib/radio/element';
import { fromDb, toDegrees, toRadians } from '../../lib/radio/units';
import type { Vector } from '../tracer/vectors';

export type Direction = Pick<Path, 'azimuthDeg' | 'zenithDeg'>;

export interface Panel {
  boresightDeg: number;
  /** Positive down. */
  downtiltDeg: number;
  columns: number;
  rows: number;
  element: Element;
}

export function unitVector({ azimuthDeg, zenithDeg }: Direction): Vector {
  const azimuthRad = toRadians(azimuthDeg);
  const zenithRad = toRadians(zenithDeg);
  const level = Math.sin(zenithRad);
  return { x: level * Math.cos(azimuthRad), y: level * Math.sin(azimuthRad), z: Math.cos(zenithRad) };
}

function directionOf({ x, y, z }: Vector): Direction {
  const zenithDeg = toDegrees(Math.acos(Math.max(-1, Math.min(1, z))));
  return { azimuthDeg: toDegrees(Math.atan2(y, x)), zenithDeg };
}

/**
 * The frame of a panel that is turned to its boresight, and then tipped forward. In it x is ahead, y runs along a row,
 * to the left, and z up a column.
 */
export class PanelFrame {
  private readonly turnCos: number;
  private readonly turnSin: number;
  private readonly tiltCos: number;
  private readonly tiltSin: number;

  constructor(boresightDeg: number, downtiltDeg: number) {
    this.turnCos = Math.cos(toRadians(boresightDeg));
    this.turnSin = Math.sin(toRadians(boresightDeg));
    this.tiltCos = Math.cos(toRadians(downtiltDeg));
    this.tiltSin = Math.sin(toRadians(downtiltDeg));
  }

  sees({ x, y, z }: Vector): Vector {
    const ahead = x * this.turnCos + y * this.turnSin;
    return {
      x: ahead * this.tiltCos - z * this.tiltSin,
      y: y * this.turnCos - x * this.turnSin,
      z: ahead * this.tiltSin + z * this.tiltCos,
    };
  }
}

/** A direction as a panel sees it: the azimuth from its boresight, and the zenith from its own top. */
export function asPanelSees(direction: Direction, boresightDeg: number, downtiltDeg: number): Direction {
  return directionOf(new PanelFrame(boresightDeg, downtiltDeg).sees(unitVector(direction)));
}

/** The amplitude from a line of elements, `offset` in direction cosine from where it is steered. Centred, it is real. */
function lineAmplitude(elements: number, offset: number): number {
  const halfStepRad = (Math.PI * offset) / 2;
  const below = Math.sin(halfStepRad);
  // On a main or grating lobe the quotient is 0/0, and this is its limit.
  if (Math.abs(below) < 1e-8) return (Math.sqrt(elements) * Math.cos(elements * halfStepRad)) / Math.cos(halfStepRad);
  return Math.sin(elements * halfStepRad) / below / Math.sqrt(elements);
}

/** The linear gain of one column of co-phased rows, towards a vector in the panel's frame. */
export function columnGain(element: Element, rows: number, seen: Vector): number {
  const { azimuthDeg, zenithDeg } = directionOf(seen);
  return fromDb(elementGainDbi(element, azimuthDeg, zenithDeg)) * lineAmplitude(rows, seen.z) ** 2;
}

/** The signed amplitude in each of some directions, of a panel steered at `aim`. */
export function steeredAmplitudes(panel: Panel, aim: Direction, directions: readonly Direction[]): number[] {
  const frame = new PanelFrame(panel.boresightDeg, panel.downtiltDeg);
  const aimed = frame.sees(unitVector(aim));
  return directions.map((direction) => {
    const seen = frame.sees(unitVector(direction));
    const arrays = lineAmplitude(panel.columns, seen.y - aimed.y) * lineAmplitude(panel.rows, seen.z - aimed.z);
    return Math.sqrt(columnGain(panel.element, 1, seen)) * arrays;
  });
}

/** |Σ α · amplitude|² at each offset from the carrier. */
export function summedGains(paths: readonly Path[], amplitudes: readonly number[], offsetsHz: number[]): number[] {
  const sizes = paths.map(({ gainDb }, i) => amplitudes[i] * Math.sqrt(fromDb(gainDb)));
  return offsetsHz.map((offsetHz) => {
    let re = 0;
    let im = 0;
    paths.forEach(({ phaseRad, delayS = 0 }, i) => {
      const turnedRad = phaseRad - 2 * Math.PI * offsetHz * delayS;
      re += sizes[i] * Math.cos(turnedRad);
      im += sizes[i] * Math.sin(turnedRad);
    });
    return re * re + im * im;
  });
}

/** What a link's rays bring to any panel: their directions, and their amplitudes α* at each offset from the carrier. */
export interface Bundle {
  directions: Vector[];
  /** By offset, and then by ray. */
  phasors: ComplexVector[];
}

export function bundleOf(paths: readonly Path[], offsetsHz: readonly number[]): Bundle {
  const sizes = paths.map(({ gainDb }) => fromDb(gainDb / 2));
  const phasors = offsetsHz.map((offsetHz) => {
    const rads = paths.map(({ phaseRad, delayS = 0 }) => 2 * Math.PI * offsetHz * delayS - phaseRad);
    return { re: rads.map((rad, i) => sizes[i] * Math.cos(rad)), im: rads.map((rad, i) => sizes[i] * Math.sin(rad)) };
  });
  return { directions: paths.map(unitVector), phasors };
}

/** hᴴ at each offset, of a panel whose rows are co-phased. It is scaled for a codebook's weights, whose ‖f‖² is M. */
export function columnChannels(panel: Panel, { directions, phasors }: Bundle): ComplexVector[] {
  const { columns, rows, element } = panel;
  const frame = new PanelFrame(panel.boresightDeg, panel.downtiltDeg);
  const zeros = (): number[] => new Array<number>(columns).fill(0);
  const channels = phasors.map(() => ({ re: zeros(), im: zeros() }));
  directions.forEach((direction, ray) => {
    const seen = frame.sees(direction);
    const size = Math.sqrt(columnGain(element, 1, seen) / columns) * lineAmplitude(rows, seen.z);
    const stepRad = Math.PI * seen.y;
    const firstRad = (Math.PI * seen.y * (1 - columns)) / 2;
    const stepRe = Math.cos(stepRad);
    const stepIm = Math.sin(stepRad);
    const firstRe = size * Math.cos(firstRad);
    const firstIm = size * Math.sin(firstRad);
    for (let n = 0; n < channels.length; n++) {
      const channel = channels[n];
      let re = phasors[n].re[ray] * firstRe - phasors[n].im[ray] * firstIm;
      let im = phasors[n].re[ray] * firstIm + phasors[n].im[ray] * firstRe;
      for (let m = 0; m < columns; m++) {
        channel.re[m] += re;
        channel.im[m] += im;
        const next = re * stepRe - im * stepIm;
        im = re * stepIm + im * stepRe;
        re = next;
      }
    }
  });
  return channels;
}
