/** Samples of one cut of a pattern as [angle in degrees, dB], by rising angle within [0°, 360°). */
export type Cut = [number, number][];

export interface PatternTable {
  /** Gain in dBi against the angle counter-clockwise from boresight. */
  horizontalDbi: Cut;
  /** Gain in dB, relative to the horizon, against the angle below the horizon. */
  verticalDb?: Cut | null;
}

export interface Element {
  peakGainDbi: number;
  beamwidthDeg: number;
  maxLossDb: number;
  /** A measured pattern, which replaces the three values above. */
  table?: PatternTable | null;
}

/** Linear in dB between neighbouring samples, round the circle. */
export function interpolateCut(cut: Cut, angleDeg: number): number {
  const angle = ((angleDeg % 360) + 360) % 360;
  let below = -1;
  let above = cut.length;
  while (above - below > 1) {
    const middle = (below + above) >> 1;
    if (cut[middle][0] <= angle) below = middle;
    else above = middle;
  }
  const [fromDeg, fromDb] = cut.at(below)!;
  const [toDeg, toDb] = cut[above % cut.length];
  const spanDeg = (toDeg - fromDeg + 360) % 360 || 360;
  return fromDb + ((toDb - fromDb) * ((angle - fromDeg + 360) % 360)) / spanDeg;
}

/** One element's gain at `angleDeg` from boresight, in (−180°, 180°]: TR 38.901's pattern, or the sum of a table's cuts. */
export function elementGainDbi(element: Element, angleDeg: number, zenithDeg = 90): number {
  const { peakGainDbi, beamwidthDeg, maxLossDb, table } = element;
  if (table) {
    const verticalDb = table.verticalDb ? interpolateCut(table.verticalDb, zenithDeg - 90) : 0;
    return interpolateCut(table.horizontalDbi, angleDeg) + verticalDb;
  }
  const lossDb = (offDeg: number): number => 12 * (offDeg / beamwidthDeg) ** 2;
  return peakGainDbi - Math.min(lossDb(angleDeg) + lossDb(zenithDeg - 90), maxLossDb);
}
