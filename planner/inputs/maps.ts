// GeoJSON, KML and GPX, laid out as a table with a row for each point.
import { gpx, kml } from '@tmcw/togeojson';
import { DOMParser } from '@xmldom/xmldom';
import { sum } from '../../lib/arrays';
import { InputError, quote } from '../../lib/errors';
import type { Cells } from '../../lib/formats/text/header';
import type { JsonObject } from '../../lib/formats/text/json';
import { LIMITS, refuseBeyond } from '../../lib/limits';
import type { RawReading } from '../../lib/reading';
import { asList, eachGeoJsonFeature } from '../map/geojson';
import type { Feature, Geometry } from '../map/geojson';

/** The headers under which a point's coordinates appear. */
export const MAP_COLUMNS = { longitude: 'point longitude', latitude: 'point latitude' };
const ALTITUDE = 'altitude';
const MOST_PROPERTIES = 200;

/** A feature's points. A line counts only in a GPX file, where it is a walk or a drive. */
function pointsOf(geometry: Geometry | null | undefined, withLines: boolean): unknown[] {
  const { type, coordinates, geometries } = geometry ?? {};
  if (type === 'Point') return [coordinates];
  if (type === 'MultiPoint' || (withLines && type === 'LineString')) return asList(coordinates);
  if (withLines && type === 'MultiLineString') return asList(coordinates).flat();
  return asList<Geometry>(geometries).flatMap((part) => pointsOf(part, withLines));
}

function featureCells(reading: RawReading, features: Feature[], withLines = false): Cells {
  const headers = new Set([MAP_COLUMNS.longitude, MAP_COLUMNS.latitude]);
  const points: { line: number; values: JsonObject }[] = [];
  let pointless = 0;
  features.forEach((feature, index) => {
    const own = pointsOf(feature?.geometry, withLines);
    if (own.length === 0) pointless += 1;
    refuseBeyond(LIMITS.users, points.length + own.length, `points in ${reading.file}`);
    own.forEach((point, nth) => {
      const [longitude, latitude, altitude] = asList(point);
      const values: JsonObject = { id: feature.id, ...feature.properties };
      // Map programs write an altitude of 0 for a point on the ground.
      Object.assign(
        values,
        { [MAP_COLUMNS.longitude]: longitude, [MAP_COLUMNS.latitude]: latitude },
        altitude && { [ALTITUDE]: altitude },
      );
      for (const [key, value] of Object.entries(values)) {
        if (value === undefined || value === null) continue;
        if (own.length > 1 && /^(id|name)$/i.test(key)) values[key] = `${String(value)}-${nth + 1}`;
        if (headers.size < MOST_PROPERTIES) headers.add(key);
      }
      points.push({ line: index + 1, values });
    });
  });
  if (points.length === 0)
    throw new InputError(`${reading.file}: it has no points; give each user as one, not as a line or an area`);
  if (pointless > 0)
    reading.warnings.push(`${pointless} of its ${features.length} features have no point, and are not users`);

  // A column that would name only some of the users names none.
  const partial = [...headers].filter(
    (key) => /^(id|name)$/i.test(key) && points.some(({ values }) => (values[key] ?? '') === ''),
  );
  for (const key of partial) reading.notes.push(`not every point has its ${quote(key)}`);
  reading.ignored.push(...partial);
  const columns = [...headers].filter((key) => !partial.includes(key));
  const cell = (value: unknown): string => (typeof value === 'object' ? '' : String(value ?? '').trim());
  const rows = points.map(({ line, values }) => ({ line, cells: columns.map((key) => cell(values[key])) }));
  return {
    headers: columns,
    headerLine: 0,
    delimiter: ',',
    rows: () => rows,
    hasMoreRows: (most) => rows.length > most,
    rowName: 'feature',
  };
}

export function geoJsonCells(reading: RawReading, text: string): Cells {
  const features: Feature[] = [];
  const { crs, json } = eachGeoJsonFeature(reading.file, text, (feature) => features.push(feature));
  if (crs)
    throw new InputError(`${reading.file}: its coordinates are in ${quote(crs)}; export it in WGS 84 (EPSG:4326)`);
  if (json) throw new InputError(`${reading.file}: this JSON has no list of "features"; export it as GeoJSON`);
  return featureCells(reading, features);
}

export function xmlCells(reading: RawReading, text: string): Cells {
  const tags = /<(\w+:)?(Placemark|wpt|trkpt|rtept)\b/g;
  let count = 0;
  while (tags.test(text)) refuseBeyond(LIMITS.users, ++count, `or more points in ${reading.file}`);
  let fault: string | undefined;
  const parser = new DOMParser({
    onError: (level, message, { locator }: { locator?: { lineNumber?: number } }) => {
      if (level !== 'warning') fault ??= `line ${locator?.lineNumber ?? 1}: not valid XML (${quote(message)})`;
    },
  });
  let features: Feature[] = [];
  try {
    const document = parser.parseFromString(text.trimStart(), 'text/xml');
    features = (reading.format === 'GPX' ? gpx : kml)(document).features;
  } catch (error) {
    fault ??= `not valid ${reading.format} (${quote(String(error))})`;
  }
  if (fault) throw new InputError(`${reading.file}, ${fault}; export it again`);
  // The converter leaves out, without a word, a point whose coordinates it cannot read.
  const converted =
    reading.format === 'GPX' ? sum(features.map(({ geometry }) => pointsOf(geometry, true).length)) : features.length;
  if (converted < count)
    reading.warnings.push(
      `${count - converted} of its points have no readable coordinates, or stand alone in a track, and are left out`,
    );
  // An element's id is the map program's own, and these two keys are the converter's.
  const named = features.map(({ geometry, properties }) => ({
    geometry,
    properties: { ...properties, _gpxType: null, coordinateProperties: null },
  }));
  return featureCells(reading, named, reading.format === 'GPX');
}
