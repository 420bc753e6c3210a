// Maps that are not read, and the command that turns each into one that is.
import { parse } from 'csv-parse/sync';
import { InputError, quote } from '../../lib/errors';
import { decodeText } from '../../lib/formats/text/decode';
import type { JsonObject } from '../../lib/formats/text/json';
import { LIMITS } from '../../lib/limits';
import { geographicOf } from './places';
import type { Geographic } from './places';

/** A map's file, and the part of it that a conversion is to keep: a square about the base station. */
export interface MapSource {
  file: string;
  near?: { centre: Geographic; reachM: number };
}

/** A word that a POSIX shell passes on unchanged, and that no program takes for a flag. */
export function shellWord(text: string): string {
  const word = text.startsWith('-') ? `./${text}` : text;
  return /^[\w./:=,@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

const outputOf = (file: string, ending: string): string =>
  shellWord(`${file.replace(/(?<=[^/\\])(\.\w+){1,2}$/, '')}-converted.${ending}`);

/** West, south, east and north. */
function boxDeg({ centre, reachM }: NonNullable<MapSource['near']>): string[] {
  return [-reachM, reachM]
    .map((m) => geographicOf({ xM: m, yM: m }, centre))
    .flatMap(({ longitudeDeg, latitudeDeg }) => [longitudeDeg.toFixed(5), latitudeDeg.toFixed(5)]);
}

function advise({ file, near }: MapSource, fault: string, command: string, more = ''): never {
  const kept = near ? `, which keeps ${near.reachM} m on each side of the base station` : '';
  throw new InputError(
    `${file}: ${fault}. Run this command${kept}, and name the file that it writes.${more}\n  ${command}`,
  );
}

function byOsmium(source: MapSource, fault: string, format = ''): never {
  const { file, near } = source;
  const verb = near ? `extract -s smart --set-bounds -b ${boxDeg(near).join(',')}` : 'cat';
  advise(source, fault, `osmium ${verb} ${format && `-F ${format} `}${shellWord(file)} -o ${outputOf(file, 'osm')}`);
}

interface GdalInput {
  /** As GDAL names it. */
  dataset?: string;
  options?: string;
  /** GeoJSON holds one layer, and a sequence of features holds them all. */
  joinsLayers?: boolean;
  more?: string;
}

function byGdal(source: MapSource, fault: string, input: GdalInput = {}): never {
  const { file, near } = source;
  const { dataset = file, options, joinsLayers, more } = input;
  const words = [
    `ogr2ogr -f ${joinsLayers ? 'GeoJSONSeq' : 'GeoJSON'} -t_srs EPSG:4326`,
    options,
    near && `-spat ${boxDeg(near).join(' ')} -spat_srs EPSG:4326`,
    outputOf(file, joinsLayers ? 'geojsonl' : 'geojson'),
    shellWord(dataset),
  ];
  advise(source, fault, words.filter(Boolean).join(' '), more);
}

const LAYERS = ' If it has several layers, end the command with the name of the buildings’.';
const UNKNOWN_SYSTEM = ' In place of CODE, write the EPSG code that its publisher gives.';
const unread = (format: string): string => `this is ${format}, which is not read`;

/** Refuses a map that is not text, by its name or its first bytes. */
function refuseBinaryMap(source: MapSource, bytes: Uint8Array): void {
  const { file } = source;
  const head = String.fromCharCode(...bytes.subarray(0, 16));
  if (head.includes('OSMHeader')) byOsmium(source, unread('an OpenStreetMap PBF'), /\.pbf$/.test(file) ? '' : 'pbf');
  if (/\.(o5m|osm\.(gz|bz2))$/.test(file)) byOsmium(source, unread('packed OpenStreetMap data'));
  if (head.startsWith("\0\0'\n") || /\.(dbf|prj|cpg)$/i.test(file))
    byGdal(source, unread('a Shapefile'), { dataset: file.replace(/\.(dbf|prj|cpg|shx)$/i, '.shp') });
  if (head.startsWith('SQLite format')) byGdal(source, unread('a GeoPackage'), { more: LAYERS });
  if (head.startsWith('fgb\x03')) byGdal(source, unread('FlatGeobuf'));
  if (head.startsWith('PAR1')) byGdal(source, unread('GeoParquet'), { more: ' It needs a GDAL that reads Parquet.' });
  if (head.startsWith('PK\x03\x04')) {
    if (/\.kmz$/i.test(file)) byGdal(source, unread('KMZ'), { joinsLayers: true });
    const more = ` It expects a Shapefile at the top of the archive; unpack any other.${LAYERS}`;
    byGdal(source, unread('a ZIP archive'), { dataset: `/vsizip/${file}`, more });
  }
  if (head.startsWith('\x1f\x8b')) {
    const command = `gzip -dc ${shellWord(file)} > ${outputOf(file, /\.(\w+)\.gz$/.exec(file)?.[1] ?? 'txt')}`;
    advise({ file }, unread('a gzip archive'), command);
  }
}

/** For a file over the limit of size, or of buildings. `head` is the start of its text. */
export function refuseLargeMap(source: MapSource, head: string, fault: string): never {
  if (!source.near) throw new InputError(`${source.file}: ${fault}; download a smaller area`);
  if (/<osm\b/.test(head)) byOsmium(source, fault, /\.osm$/.test(source.file) ? '' : 'osm');
  refuseTextMap(source, head);
  if (head.includes('"elements"')) refuseLargeMap({ file: source.file }, head, fault);
  const isByLines = !/"features"/.test(head);
  byGdal(source, fault, { dataset: isByLines ? `GeoJSONSeq:${source.file}` : source.file });
}

/** A map's text. Of a file over the limit of size, `bytes` need only be the start. */
export function decodeMap(source: MapSource, bytes: Uint8Array, size: number, warn?: (text: string) => void): string {
  refuseBinaryMap(source, bytes);
  if (size <= LIMITS.fileBytes) return decodeText(source.file, bytes, warn);
  const fault = `the file is over the limit of ${LIMITS.fileBytes / 2 ** 20} MiB`;
  refuseLargeMap(source, new TextDecoder().decode(bytes), fault);
}

const WKT = /^\s*(?:SRID=\d+;)?(?:MULTI)?POLYGON\s*Z?M?\s*\(+\s*(-?[\d.]+) (-?[\d.]+)/i;

function refuseWkt(source: MapSource, head: string): void {
  const delimiter = [',', ';', '\t'];
  const options = { delimiter, relax_column_count: true, relax_quotes: true, skip_records_with_error: true, to: 20 };
  const rows: string[][] = parse(head, options);
  const row = rows.find((cells) => cells.some((cell) => WKT.test(cell)));
  if (!row) return;
  const column = row.findIndex((cell) => WKT.test(cell));
  const [x, y] = WKT.exec(row[column])!.slice(1).map(Number);
  const isProjected = Math.abs(x) > 360 || Math.abs(y) > 90;
  const names = shellWord(`GEOM_POSSIBLE_NAMES=${row === rows[0] ? `field_${column + 1}` : rows[0][column]}`);
  byGdal(source, unread('a table of WKT outlines'), {
    dataset: `CSV:${source.file}`,
    options: `-s_srs EPSG:${isProjected ? 'CODE' : 4326} -oo ${names} -oo KEEP_GEOM_COLUMNS=NO -oo HEADERS=${row === rows[0] ? 'NO' : 'YES'}`,
    more: isProjected ? UNKNOWN_SYSTEM : '',
  });
}

/** Refuses text that is neither JSON nor OpenStreetMap's XML. */
export function refuseTextMap(source: MapSource, text: string): void {
  const head = text.slice(0, 2 ** 16).trimStart();
  if ('{[/\x1e'.includes(head[0])) return;
  if (head.startsWith('<')) {
    if (/<(\w+:)?kml\b/.test(head)) byGdal(source, unread('KML'), { joinsLayers: true });
    if (head.includes('opengis.net/gml')) byGdal(source, unread('GML'), { more: LAYERS });
    if (/<html\b/i.test(head))
      throw new InputError(`${source.file}: this is a web page, perhaps a server’s refusal; download the map again`);
  } else refuseWkt(source, head);
  throw new InputError(
    `${source.file}: this is ${head ? 'no map that is read' : 'empty'}; name GeoJSON, an .osm file or Overpass’s JSON`,
  );
}

/** Refuses JSON that is not GeoJSON. */
export function refuseJsonMap(source: MapSource, json: JsonObject): never {
  if (json.type === 'CityJSON' || json.type === 'CityJSONFeature') {
    const file = source.file.replace(/(\.city)?\.jsonl?$/i, '') + '.gpkg';
    const more = ` It is for the same model as a GeoPackage, which you must download first.${LAYERS}`;
    byGdal(source, 'this is CityJSON, which neither the workbook nor GDAL reads', { dataset: file, more });
  }
  if (json.type === 'Topology') byGdal(source, unread('TopoJSON'), { options: '-s_srs EPSG:4326', more: LAYERS });
  if ('geometryType' in json || 'spatialReference' in json) byGdal(source, unread('Esri’s JSON'));
  throw new InputError(`${source.file}: it has no buildings, since it is JSON with no list of "features"; name a map`);
}

/** `fault` says how it shows, where the file does not name its coordinate system. */
export function refuseProjected(source: MapSource, crs: string | undefined, fault?: string): never {
  if (crs) byGdal(source, `its coordinates are in ${quote(crs)}, and not in WGS 84`);
  byGdal(source, `${fault}, so it is not in WGS 84 with the longitude first`, {
    options: '-s_srs EPSG:CODE',
    more: UNKNOWN_SYSTEM,
  });
}
