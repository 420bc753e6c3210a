import { gaussian } from '../random';
import type { Random } from '../random';
import type { Path } from './channel';
import { friisLossDb, losProbability, URBAN, urbanLossDb } from './path-loss';
import type { UrbanModel } from './path-loss';
import { fromDb, toDb, toDegrees } from './units';

/** Where a user stands. The range is along the ground. */
export interface Position {
  azimuthDeg: number;
  rangeM: number;
  /** Above the ground; by default the model's `userHeightM`. */
  heightM?: number;
}

export interface Propagation {
  pathLoss: 'friis' | UrbanModel;
  lineOfSight: 'always' | 'never' | 'random';
  shadowing: boolean;
  secondPathDb: number | null;
  secondPathSpreadDeg: number;
  repeaterHeightM: number | null;
  userHeightM: number;
}

export function repeaterHeightM({ pathLoss, repeaterHeightM, userHeightM }: Propagation): number {
  return repeaterHeightM ?? (pathLoss === 'friis' ? userHeightM : URBAN[pathLoss].stationHeightM);
}

/** The paths to one user. Every model takes the same number of draws, so that scenarios stay paired. */
export function drawPaths(model: Propagation, carrierGhz: number, position: Position, random: Random): Path[] {
  const losDraw = random();
  const shadowDraw = gaussian(random);
  const offsetDraw = gaussian(random);
  const phaseDraw = random();
  const { azimuthDeg, rangeM: groundRangeM, heightM: userHeightM = model.userHeightM } = position;
  const { pathLoss, secondPathDb } = model;
  const stationHeightM = repeaterHeightM(model);
  const riseM = stationHeightM - userHeightM;

  let lossDb: number;
  if (pathLoss === 'friis') lossDb = friisLossDb(Math.hypot(groundRangeM, riseM), carrierGhz);
  else {
    const clear =
      model.lineOfSight === 'random'
        ? losDraw < losProbability(pathLoss, groundRangeM)
        : model.lineOfSight === 'always';
    lossDb = urbanLossDb(pathLoss, clear, { groundRangeM, carrierGhz, stationHeightM, userHeightM });
    if (model.shadowing) lossDb += shadowDraw * URBAN[pathLoss][clear ? 'los' : 'nlos'].shadowingDb;
  }

  const zenithDeg = 90 + toDegrees(Math.atan2(riseM, groundRangeM));
  if (secondPathDb === null) return [{ gainDb: -lossDb, phaseRad: 0, azimuthDeg, zenithDeg }];
  // The two paths share the power that the loss model allows.
  const gainDb = -lossDb - toDb(1 + fromDb(secondPathDb));
  const reflectedDeg = azimuthDeg + offsetDraw * model.secondPathSpreadDeg;
  return [
    { gainDb, phaseRad: 0, azimuthDeg, zenithDeg },
    { gainDb: gainDb + secondPathDb, phaseRad: 2 * Math.PI * phaseDraw, azimuthDeg: reflectedDeg, zenithDeg },
  ];
}
