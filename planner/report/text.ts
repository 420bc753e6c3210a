// A cell and a placement for people to read: the answer in sentences, and then the tables.
import { textTable } from '../../lib/formats/text/output';
import type { DataRow } from '../../lib/formats/text/output';
import { azimuthToBearingDeg } from '../../lib/radio/units';
import type { RepeaterName } from '../../lib/scenario/schema';
import { readingRows } from '../plan/report';
import { boresightsOf } from '../cell/budget';
import { OPTIONS, overTarget } from '../cell/cell';
import type { Cell } from '../cell/cell';
import { cellWith, handOf } from '../search/placement';
import type { Placement, RankedMount } from '../search/placement';
import { objectiveOf, OPTION_NAMES, RELAYS } from './files';
import { linkModelName } from '../site/site';

const short = (value: number): number => Number(value.toFixed(1));
const bearing = (azimuthDeg: number): string => `${short(azimuthToBearingDeg(azimuthDeg))}°`;
/** Six decimals are a tenth of a metre. */
const onGlobe = ({ latitudeDeg, longitudeDeg }: RankedMount): string | undefined =>
  latitudeDeg === undefined ? undefined : `${latitudeDeg.toFixed(6)}, ${longitudeDeg!.toFixed(6)}`;

/** A grid's thousands of points leave each a fraction of a Mbit/s. */
const mbps = (value: number): string => (value >= 10 || value === 0 ? value.toFixed(1) : value.toPrecision(3));

/** A row for no repeater and for each of the two: as the cell has them, or each at its best. */
export function coverageRows(result: Cell | Placement): DataRow[] {
  return OPTIONS.map((option) => {
    const { summary, users } = cellWith(result, option);
    const { covered, relayed, p5Mbps, medianMbps, totalMbps, p5LinkMbps, medianLinkMbps, meanLinkMbps } =
      summary[option];
    return {
      With: OPTION_NAMES[option],
      Covered: `${covered} of ${users.length}`,
      Relayed: relayed,
      '5th percentile (Mbit/s)': mbps(p5Mbps),
      Median: mbps(medianMbps),
      'Sum of all': mbps(totalMbps),
      'Alone: 5th': mbps(p5LinkMbps),
      'Alone: median': mbps(medianLinkMbps),
      'Alone: mean': mbps(meanLinkMbps),
    };
  });
}

/** One row a user, for people to read. */
export function routeRows({ users }: Cell): DataRow[] {
  return users.map(({ id, snrDb, route, sharedMbps, limit }) => ({
    User: id,
    'Direct dB': snrDb.direct?.toFixed(1) ?? null,
    'Mbit/s': mbps(sharedMbps.none),
    ...Object.fromEntries(
      RELAYS.flatMap((name) => [
        [`${OPTION_NAMES[name]} dB`, snrDb[name]?.toFixed(1) ?? null],
        [`${OPTION_NAMES[name]} limit`, limit[name]],
        [`${OPTION_NAMES[name]} route`, route[name] ?? 'uncovered'],
        [`${OPTION_NAMES[name]} Mbit/s`, mbps(sharedMbps[name])],
      ]),
    ),
  }));
}

/** The best mounts. Each serving panel's direction is given too, since none points where the repeater faces. */
export function placementRows(placement: Placement): DataRow[] {
  const { site } = placement.asr.cell;
  const { targetMbps } = site.search;
  const without = overTarget(placement.asr.cell, 'none');
  return RELAYS.flatMap((name) =>
    placement[name].shortlist.map((mount, i) => ({
      Rank: `${OPTION_NAMES[name]} ${i + 1}`,
      Mount: mount.id,
      ...(site.origin && { 'Latitude, longitude': onGlobe(mount)! }),
      'x, y, height (m)': [mount.xM, mount.yM, mount.heightM].map(short).join(', '),
      Backhaul: mount.clearBackhaul === null ? 'traced' : mount.clearBackhaul ? 'clear' : 'blocked',
      'Facing azimuth': `${short(mount.facingAzimuthDeg)}°`,
      Hand: mount.hand,
      'Panels’ bearings': boresightsOf(site, name, mount.mirrored)
        .map((deg) => bearing(mount.facingAzimuthDeg + deg))
        .join(', '),
      Tilt: `${mount.downtiltDeg}°`,
      [targetMbps ? `Over ${targetMbps} Mbit/s` : 'Covered']: `${mount.covered} (+${mount.covered - without})`,
      'Geometric mean, alone': mbps(mount.geometricMeanMbps),
    })),
  );
}

function searchText(placement: Placement, awaitedSearch: boolean): string {
  const { among, tried, asr } = placement;
  const { stepDeg, downtiltsDeg, maxBackhaulAngleDeg, clearBackhaulOnly, wallSpacingM, wallRadiusM, bothHands } =
    asr.cell.site.search;
  const isTraced = linkModelName(asr.cell.site) === 'traced';
  const places = {
    mounts: `your ${asr.ranked.length} mounts`,
    walls: `${asr.ranked.length} places, every ${wallSpacingM} m along the walls within ${wallRadiusM} m of the ${awaitedSearch ? 'base station' : 'repeater'}`,
    'traced place': 'the one place that the rays were traced from',
  }[among];
  return (
    `Search for ${objectiveOf(asr.cell)}.\nPlaces: ${places}${clearBackhaulOnly && among !== 'traced place' ? ', counting only those with a clear backhaul' : ''}.\n` +
    `Directions: every ${stepDeg}°, with P0 within ${maxBackhaulAngleDeg}° of the backhaul. Tilts: ${downtiltsDeg.join('°, ')}°. ` +
    `All ${tried} combinations were ${isTraced ? 'estimated' : 'scored'}${bothHands ? ', in both hands' : ''}${isTraced ? ', and the best at each place were scored in full' : ''}.\n${textTable(placementRows(placement))}\n` +
    `Each at its best\n${textTable(coverageRows(placement))}`
  );
}

/** Two models disagree on a count of users if they differ by over a third of the larger count, and by over one user. */
const disagree = (added: number, other: number): boolean => Math.abs(added - other) > Math.max(1, added / 3, other / 3);

/** What the statistical model makes of the same mounts, where the answer is the tracer's. */
function secondOpinion(result: Cell | Placement, alone: number): string[] {
  const { statistical, users } = cellWith(result, 'none');
  if (!statistical) return [];
  const traced = RELAYS.map((name) => overTarget(cellWith(result, name), name) - alone);
  const other = RELAYS.map((name) => cellWith(result, name).statistical![name].covered - statistical.none.covered);
  const verdict = traced.some((added, i) => disagree(added, other[i]))
    ? 'The two models disagree about what a repeater adds here, so measure the site before you build.'
    : disagree(users.length - alone, users.length - statistical.none.covered)
      ? 'The two models disagree about how many users the base station misses, so measure the site before you build.'
      : 'The two models agree here.';
  return [
    `By these rays, the SR adds ${traced[0]} and the ASR ${traced[1]}. By TR 38.901’s statistical loss, the base station covers ` +
      `${statistical.none.covered}, and on the same mounts the SR adds ${other[0]} and the ASR ${other[1]}.`,
    `${verdict} Both are simulations: bare prisms are darker than a measured street, and the statistical loss ignores what stands in the way.`,
  ];
}

function answerText(cell: Cell, placement?: Placement): string {
  const { site, users, gridSpacingM } = cell;
  const { targetMbps } = site.search;
  const alone = overTarget(cell, 'none');
  const share = (count: number): string => `${count} (${((100 * count) / users.length).toFixed(1)}%)`;
  const sentence = (name: RepeaterName): string => {
    const { meanLinkMbps } = cellWith(placement ?? cell, name).summary[name];
    const [best] = placement?.[name].ranked ?? [];
    const hand = best?.hand ?? handOf(boresightsOf(site, name, cell.mount.mirrored));
    const side = hand === 'left' || hand === 'right' ? `, with its panel on the ${hand},` : '';
    const result = `The ${OPTION_NAMES[name]}${side} makes that ${share(overTarget(cellWith(placement ?? cell, name), name))} and ${mbps(meanLinkMbps)} Mbit/s`;
    if (!best) return `${result}.`;
    const place = onGlobe(best) ?? `x = ${short(best.xM)} m, y = ${short(best.yM)} m`;
    return `${result}.\n  Mount it at ${place}, ${short(best.heightM)} m up, facing the bearing ${bearing(best.facingAzimuthDeg)}, tilted down ${best.downtiltDeg}°.`;
  };
  return [
    `Of ${users.length} ${gridSpacingM ? 'outdoor points' : 'users'}, the base station alone covers ${share(alone)}${targetMbps ? ` at over ${targetMbps} Mbit/s` : ''}. ` +
      `A user with the cell to themselves gets ${mbps(cell.summary.none.meanLinkMbps)} Mbit/s on average.`,
    ...RELAYS.map(sentence),
    ...secondOpinion(placement ?? cell, alone),
    ...(placement
      ? []
      : ['Both stand as the site has them. For a fair comparison, --search gives each its best mount and hand.']),
    '',
  ].join('\n');
}

function mountText(cell: Cell): string {
  const { backhaul, repeaterGainDb, gainCap, rippleDb } = cell;
  const sight = backhaul.lineOfSight === null ? '' : backhaul.lineOfSight ? 'clear, ' : 'blocked, ';
  return (
    `As the site mounts them\n${textTable(coverageRows(cell))}` +
    `Backhaul: ${backhaul.snrDb === null ? 'no ray' : `${sight}SNR ${backhaul.snrDb.toFixed(1)} dB`}. ` +
    `Repeater gain: ${repeaterGainDb.toFixed(1)} dB, set by the ${gainCap} limit. Ripple: ${rippleDb.toFixed(2)} dB.\n`
  );
}

function notesText({ site, users, gridSpacingM, gridNotes }: Cell): string {
  const within = [site.grid.radiusM && `${site.grid.radiusM} m of the base station`, site.area && 'the area'].filter(
    Boolean,
  );
  const notes = [
    'Covered users share the time equally; "alone" is with the cell to oneself. --list-users, --json and --out list the users.',
    site.search.targetMbps > 0 &&
      `The answer counts users over ${site.search.targetMbps} Mbit/s ("search.targetMbps"); a table’s "Covered" counts all who get anything.`,
    gridSpacingM &&
      `The users are ${users.length} outdoor points, ${gridSpacingM} m apart${within.map((limit) => `, within ${limit}`).join('')}.`,
    gridNotes.length > 0 && `Points left out: ${gridNotes.join('; ')}.`,
    linkModelName(site) === 'statistical' &&
      'Note: every blocked link has TR 38.901’s average loss, whatever stands in its way. To trace the rays, add --set footprints.model=traced.',
  ];
  return `${notes.filter(Boolean).join('\n')}\n`;
}

export function cellText(cell: Cell, placement?: Placement, listsUsers = false): string {
  const readings = [...cell.readings, ...(placement?.readings ?? [])];
  return [
    answerText(cell, placement),
    placement && searchText(placement, cell.srMount !== undefined),
    !cell.srMount && mountText(cell),
    notesText(cell),
    readings.length > 0 && textTable(readingRows({ readings })),
    listsUsers && textTable(routeRows(cell)),
  ]
    .filter(Boolean)
    .join('\n');
}
