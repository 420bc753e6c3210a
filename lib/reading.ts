import { quote } from './errors';

/** How one file was read. Every reader fills one in, and every plan reports those of its files. */
export interface Reading {
  file: string;
  format: string;
  /** What each column or key became. `stated` is false where neither the file nor the caller gave the unit. */
  columns: { source: string; meaning: string; unit: string; stated: boolean }[];
  ignored: string[];
  /** Choices that were made, and what was left out. */
  notes: string[];
  warnings: string[];
  /** The lowest and highest frequency that the file says it is for. */
  bandGhz?: [number, number];
  /** Where the file says its rays start. */
  transmitter?: { xM: number; yM: number; heightM: number };
}

/** Words that suggest a column would change the result. Single letters count only as whole words. */
const PHYSICAL = new RegExp(
  'height|altitude|elev|floor|storey|angle|azim|zenith|bearing|heading|tilt|theta|phase|transmit|antenna|polar|time|delay|' +
    'frame|snapshot|freq|gain|loss|amplitude|weight|range|distance|unit|' +
    '\\b([xyzht]|alt|ele|el|az|agl|asl|aod|zod|eod|phi|tau|toa|tx|bs|gnb|ant|pol|step|epoch|lat|lon|hgt|source|run|sector|m|ft|km|deg|rad|db|ghz|mhz|ns)\\b',
);
/** Users are isotropic and stand still, so their angles and Doppler change nothing. Nor do the parts of CST's total field. */
const HARMLESS = /arriv|\b(aoa|zoa|eoa|theta r|phi r|doppler)|^aoa|^(abs|phase) (theta|phi)/;

export function startReading(file: string, format: string): Reading {
  return { file, format, columns: [], ignored: [], notes: [], warnings: [] };
}

/** Records that a column or key is not read, with a warning if it looks as if it matters. `mend` is false for an empty one. */
export function ignore(reading: Reading, name: string, mend: string | false = ''): void {
  reading.ignored.push(name);
  const words = name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^a-z]+/g, ' ');
  if (mend !== false && PHYSICAL.test(words) && !HARMLESS.test(words))
    reading.warnings.push(`${quote(name)} looks physical, and is ignored${mend}`);
}

// Kept beside the values, so that users stay plain data and a list of them can be filtered.
const readings = new WeakMap<object, Reading[]>();

/** Notes which files these users or beams came from. The list is noted too, since it may be empty. */
export function readFrom<T extends object>(values: T[], ...from: Reading[]): T[] {
  for (const value of [values, ...values]) readings.set(value, from);
  return values;
}

/** How the files behind these users or beams were read. */
export function readingsOf(values: readonly object[]): Reading[] {
  return [...new Set((values.length > 0 ? values : [values]).flatMap((value) => readings.get(value) ?? []))];
}

/** Copies that one site may amend, since another may read the same columns otherwise. */
export function copiedReadingsOf(values: readonly object[]): Reading[] {
  return readingsOf(values).map((reading) => ({ ...reading }));
}

export function warningsOf({ file, warnings }: Reading): string[] {
  return warnings.map((text) => `${file}: ${text}`);
}
