// Small maps and towns for the planner's tests.
import { geographicOf } from '../planner/map/places';

export const origin = { latitudeDeg: 45, longitudeDeg: 9 };

export const ring = (west, south, east, north) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
  [west, south],
];
export const block = (name, heightM, ...rings) => ({ name, heightM, rings });
export const at = (xM, yM, heightM = 1.5) => ({ xM, yM, heightM });
export const named = (...spots) => spots.map((spot, i) => ({ id: `p${i}`, ...spot }));

export function inDegrees([xM, yM]) {
  const { longitudeDeg, latitudeDeg } = geographicOf({ xM, yM }, origin);
  return [longitudeDeg, latitudeDeg].map((deg) => Number(deg.toFixed(7)));
}

/** From rings in metres. */
export const feature = (properties, ...rings) => ({
  type: 'Feature',
  properties,
  geometry: { type: 'Polygon', coordinates: rings.map((corners) => corners.map(inDegrees)) },
});
export const collection = (...features) => JSON.stringify({ type: 'FeatureCollection', features });
