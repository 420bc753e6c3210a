import { spanOf } from '../../lib/arrays';
import { InputError, quote } from '../../lib/errors';
import type { Reading } from '../../lib/reading';
import type { SiteUser } from '../inputs/site-user';
import type { Geographic } from '../map/places';

/** A site spans less than this many degrees, and more than this many metres. */
const SITE_SPAN = 0.3;

/** GIS programs write longitude and latitude under X and Y. Such users come back as what they are, if the site settles it. */
export function withDegreesFound(
  users: readonly SiteUser[],
  origin: Geographic | null,
  readings: Reading[],
): readonly SiteUser[] {
  const reading = readings.find(({ columns }) => columns.some(({ meaning }) => meaning === 'x'));
  const points = users.flatMap((user) => ('xM' in user ? user : []));
  if (!reading || points.length < users.length) return users;
  const columns = ['x', 'y'].map((axis) => reading.columns.find(({ meaning }) => meaning === axis)!);
  const [x, y] = columns.map(({ source }) => quote(source));
  const xs = spanOf(points.map(({ xM }) => xM));
  const ys = spanOf(points.map(({ yM }) => yM));
  const near = (span: number[], deg?: number): boolean =>
    deg !== undefined && span.every((end) => Math.abs(end - deg) < SITE_SPAN);
  const xIsLongitude = near(xs, origin?.longitudeDeg) && near(ys, origin?.latitudeDeg);
  const atSite = xIsLongitude || (near(xs, origin?.latitudeDeg) && near(ys, origin?.longitudeDeg));
  const stated = columns.some((column) => column.stated);
  if (atSite && !stated) {
    const [first, second] = xIsLongitude ? ['longitude', 'latitude'] : ['latitude', 'longitude'];
    reading.columns = reading.columns.map((column) =>
      columns.includes(column)
        ? { ...column, meaning: column === columns[0] ? first : second, unit: 'degrees' }
        : column,
    );
    reading.warnings = [
      ...reading.warnings,
      `${x} and ${y} lie at the site’s own ${first} and ${second}, so they are read as those, not as metres`,
    ];
    return points.map(({ xM, yM, ...user }) => ({
      ...user,
      longitudeDeg: xIsLongitude ? xM : yM,
      latitudeDeg: xIsLongitude ? yM : xM,
    }));
  }
  const spread = Math.max(xs[1] - xs[0], ys[1] - ys[0]);
  const finelyGiven = points.some(({ xM, yM }) => [xM, yM].every((value) => Number(value.toFixed(3)) !== value));
  if (
    atSite ||
    (spread < SITE_SPAN && (spread > 0 || finelyGiven) && [...xs, ...ys].every((end) => Math.abs(end) <= 180))
  ) {
    const warning = `${x} and ${y} look like degrees, not metres; say which with --column longitude=${x} --column latitude=${y} and --location, or with --column x_m=${x}`;
    if (!stated && spread > 0 && finelyGiven) throw new InputError(`${reading.file}: ${warning}`);
    reading.warnings = [...reading.warnings, warning];
  }
  return users;
}
