// Each command that a refusal prints is run, and must give the map that it started from.
import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadSite } from '../../entries';
import { areaOf } from '../../planner/map/polygons';
import { root, scratch } from '../support';

const maps = (name) => join(root, 'test', 'maps', name);
const shell = (command, cwd) => spawnSync('sh', ['-c', command], { cwd, encoding: 'utf8' });
const load = (buildings) => loadSite(maps('export-button.clean.json'), { buildings });
const shapes = ({ buildings }) => buildings.map(({ heightM, rings }) => [heightM, Math.round(areaOf([rings]) / 10)]);

describe.skipIf(shell('ogr2ogr --version && osmium --version').status !== 0)('with GDAL and osmium', () => {
  const UTM = '-t_srs EPSG:32628';

  test.each([
    ['x.osm.pbf', 'cp map.osm.pbf x.osm.pbf'],
    ['x.bin', 'cp map.osm.pbf x.bin'],
    ['x.osm.bz2', 'osmium cat map.osm -o x.osm.bz2'],
    ['x.shp', `ogr2ogr ${UTM} x.shp town.geojson`],
    ['x.dbf', `ogr2ogr ${UTM} x.shp town.geojson`],
    ['x.zip', `ogr2ogr ${UTM} x.shp.zip town.geojson && mv x.shp.zip x.zip`],
    ['x.gpkg', `ogr2ogr ${UTM} x.gpkg town.geojson`],
    ['x.fgb', 'ogr2ogr -lco SPATIAL_INDEX=NO x.fgb town.geojson'],
    ['x.gml', `ogr2ogr ${UTM} x.gml town.geojson`],
    ['x.kml', 'ogr2ogr -f LIBKML x.kml town.geojson'],
    ['x.kmz', 'ogr2ogr -f LIBKML x.kmz town.geojson'],
    ['x.csv', 'cp outlines.csv x.csv'],
    ['semicolons.csv', 'ogr2ogr -lco GEOMETRY=AS_WKT -lco SEPARATOR=SEMICOLON semicolons.csv town.geojson'],
    ['x.csv.gz', 'gzip -c tile.csv > x.csv.gz'],
    ['utm.geojson', `ogr2ogr ${UTM} utm.geojson town.geojson`],
    ['unnamed.geojson', `ogr2ogr ${UTM} utm.geojson town.geojson && grep -v '"crs"' utm.geojson > unnamed.geojson`],
    ['model.json', 'ogr2ogr model.gpkg town.geojson'],
    ['large.geojson', "(cat town.geojson; head -c 135000000 /dev/zero | tr '\\0' ' ') > large.geojson"],
    ['large.osm', "(cat map.osm; head -c 135000000 /dev/zero | tr '\\0' ' ') > large.osm"],
  ])('%s', (name, making) => {
    const folder = join(scratch(), "it's $(here)");
    cpSync(maps(''), folder, { recursive: true });
    expect(shell(making, folder).status).toBe(0);
    let message = '';
    try {
      load(join(folder, name));
    } catch (error) {
      message = error.message;
    }
    const command = message.split('\n')[1].replace('EPSG:CODE', 'EPSG:32628');
    const { status, stderr } = shell(command, folder);
    expect(status, stderr).toBe(0);
    const converted = /[\w.]+-converted\.\w+/.exec(command)[0];
    expect(shapes(load(join(folder, converted)))).toEqual(shapes(load('town.geojson')));
  });
});
