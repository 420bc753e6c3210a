// The places that a cell is worked out for: listed ones, and mounts along the walls.
import { sum } from '../../lib/arrays';
import { InputError, within } from '../../lib/errors';
import { LIMITS, refuseBeyond } from '../../lib/limits';
import type { Reading } from '../../lib/reading';
import { checkHeight, sourceOf } from '../inputs/site-user';
import type { SiteUser } from '../inputs/site-user';
import { isInAny } from '../map/polygons';
import { facadesOf } from '../map/skyline';
import type { Skyline, Spot } from '../map/skyline';
import { locate } from '../survey/receivers';
import type { Site } from './site';

export interface NamedSpot extends Spot {
  id: string;
}

const WALL_MOUNT_OUT_M = 0.3;

/** Users or mounts, each with a place and a height, and the reports on their file. */
export function listedSpots(
  { origin }: Site,
  listed: readonly SiteUser[],
  usualHeightM: number,
): { spots: NamedSpot[]; readings: Reading[] } {
  const { users, readings } = locate(listed, origin, 'latitudes need the site’s "origin"; add it');
  const ids = new Set<string>();
  const spots = users.map((user) =>
    within(
      () => sourceOf(user),
      () => {
        const { id, xM, yM } = user;
        const heightM = user.heightM ?? usualHeightM;
        if (xM === undefined || yM === undefined)
          throw new InputError('it has no position; give a table of positions here, and rays under "rays"');
        if (typeof id !== 'string' || ids.has(id)) throw new InputError('give each an id of its own');
        ids.add(id);
        checkHeight(heightM);
        return { id, xM, yM, heightM };
      },
    ),
  );
  return { spots, readings };
}

/** Places at even steps round each outline and courtyard, at the repeater's height or else that of the eaves. */
export function wallMounts({ repeater, search, area }: Site, skyline: Skyline): NamedSpot[] {
  const spots: NamedSpot[] = [];
  const isNear = ({ xM, yM }: Pick<Spot, 'xM' | 'yM'>): boolean =>
    Math.hypot(xM - repeater.xM, yM - repeater.yM) <= search.wallRadiusM && (!area || isInAny(area, { xM, yM }));
  for (const building of skyline.buildings) {
    const heightM = Math.min(repeater.heightM, building.heightM);
    for (const walls of facadesOf(building)) {
      const roundM = sum(walls.map(({ lengthM }) => lengthM));
      const stepM = roundM / Math.max(1, Math.round(roundM / search.wallSpacingM));
      let alongM = stepM / 2;
      for (const wall of walls) {
        for (; alongM < wall.lengthM; alongM += stepM) {
          const point = wall.at(alongM, WALL_MOUNT_OUT_M);
          // A wall that two houses share has no outside.
          if (!isNear(point) || (skyline.under(point)?.heightM ?? 0) >= heightM) continue;
          spots.push({ id: `wall-${spots.length + 1}`, ...point, heightM });
          within('raise "search.wallSpacingM", or lower "search.wallRadiusM"', () =>
            refuseBeyond(LIMITS.mounts, spots.length, 'or more places on the walls'),
          );
        }
        alongM -= wall.lengthM;
      }
    }
  }
  return spots;
}
