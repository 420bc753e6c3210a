// A station as a planner gives it, by latitude and compass, turned into metres and azimuths.
import { z } from 'zod';
import { InputError } from '../../lib/errors';
import { bearingToAzimuthDeg, wrapDeg } from '../../lib/radio/units';
import { isRecord, validated } from '../../lib/scenario/change';
import { eastNorthM } from '../map/places';
import type { Geographic } from '../map/places';
import { compassKeys, geographicSchema } from './schema';

export type StationName = keyof typeof compassKeys;
type Given = Record<string, unknown>;

export const PLACE_KEYS = ['xM', 'yM', 'latitudeDeg', 'longitudeDeg'];

/** Pairs of keys that say one thing in two ways. */
const RIVALS = [
  ['azimuthDeg', 'bearingDeg'],
  ['azimuthDeg', 'sectorBearingsDeg'],
  ['sectorsDeg', 'sectorBearingsDeg'],
  ['bearingDeg', 'sectorBearingsDeg'],
  ['facingAzimuthDeg', 'facingBearingDeg'],
];

export function geographicIn(name: string, group: unknown): Geographic | undefined {
  if (!isRecord(group) || (group.latitudeDeg ?? group.longitudeDeg) === undefined) return undefined;
  const { latitudeDeg, longitudeDeg } = group;
  return validated(geographicSchema, { latitudeDeg, longitudeDeg }, [], name);
}

/** The same directions, as azimuths. Sectors count from the first. */
function byAzimuths(name: StationName, given: Given): Given {
  const clash = RIVALS.find((pair) => pair.every((key) => key in given));
  if (clash) throw new InputError(`"${name}" has both "${clash[0]}" and "${clash[1]}"; keep one`);
  const bearings = validated(z.object(compassKeys[name]), given, [], name) as Record<string, number & number[]>;
  const { bearingDeg, sectorBearingsDeg, facingBearingDeg } = bearings;
  const firstDeg = bearingDeg ?? sectorBearingsDeg?.[0];
  return {
    ...Object.fromEntries(Object.entries(given).filter(([key]) => !Object.hasOwn(compassKeys[name], key))),
    ...(firstDeg !== undefined && { azimuthDeg: bearingToAzimuthDeg(firstDeg) }),
    ...(sectorBearingsDeg && { sectorsDeg: sectorBearingsDeg.map((deg) => wrapDeg(firstDeg - deg)) }),
    ...(facingBearingDeg !== undefined && { facingAzimuthDeg: bearingToAzimuthDeg(facingBearingDeg) }),
  };
}

/** The keys given for a station, with its place in metres and its directions as azimuths. */
export function inOurTerms(name: StationName, given: Given, origin: Geographic | null): Given {
  const place = geographicIn(name, given);
  const { latitudeDeg: _latitude, longitudeDeg: _longitude, ...others } = byAzimuths(name, given);
  if (!place) return others;
  if ('xM' in others || 'yM' in others) throw new InputError(`"${name}" is placed in two ways; keep one`);
  if (!origin) throw new InputError(`"${name}" has a latitude, so give the site an "origin"`);
  return { ...others, ...eastNorthM(place, origin) };
}

/** A station of a site file with `changes` on top. A new place or direction replaces the old, however that was given. */
export function changedStation(name: StationName, base: Given, changes: Given): Given {
  const isMoved = ('xM' in changes && 'yM' in changes) || ('latitudeDeg' in changes && 'longitudeDeg' in changes);
  const kept = Object.entries(byAzimuths(name, base)).filter(([key]) => !(isMoved && PLACE_KEYS.includes(key)));
  return { ...Object.fromEntries(kept), ...byAzimuths(name, changes) };
}
