// A cell's maps, and its distribution of throughput.
import { mean, range } from '../../lib/arrays';
import { shortened } from '../../lib/errors';
import type { DataRow } from '../../lib/formats/text/output';
import { BLUE, DASHES, GREY, INK, nominal, quantitative, RED } from '../../lib/plot/chart';
import type { Chart, Spec } from '../../lib/plot/chart';
import { labels, lines } from '../../lib/plot/drawing';
import {
  footprintLayer,
  inSquares,
  markerLayer,
  MBPS_COLOURS,
  metreAxes,
  PAGE_PX,
  pixelsFrom,
  placeLabels,
  UNCOVERED,
} from '../map/drawing';
import { toPoint } from '../map/places';
import type { Point } from '../map/places';
import { boundsOf } from '../map/polygons';
import type { Bounds } from '../map/polygons';
import { boresightsOf, modemOf } from '../cell/budget';
import { bestLinkMbps, OPTIONS, overTarget } from '../cell/cell';
import type { Cell, Option } from '../cell/cell';
import { cellWith } from '../search/placement';
import type { Placement, RankedMount } from '../search/placement';
import { OPTION_NAMES } from './files';

const TALLEST_PX = 380;
/** More users than this, unless they are a grid, are drawn as the mean of each square. */
const MOST_MARKERS = 1000;
const MOST_SQUARES_ACROSS = 130;
const MOST_STEPS = 400;

/** A map's extent round some points. */
export function cellBounds(points: readonly Point[], givenMarginM?: number | null): Bounds {
  const [westM, southM, eastM, northM] = boundsOf(points.map(({ xM, yM }) => [xM, yM]));
  const longM = Math.max(eastM - westM, northM - southM, 20);
  const marginM = givenMarginM ?? 0.06 * longM;
  // Users along one line would leave no room to see what is beside them.
  const [eastwardsM, northwardsM] = [eastM - westM, northM - southM].map((sideM) =>
    Math.max(marginM, (longM / 2 - sideM) / 2),
  );
  return [westM - eastwardsM, southM - northwardsM, eastM + eastwardsM, northM + northwardsM];
}

function userRows({ users }: Cell, option: Option, squareM: number | null): DataRow[] {
  if (!squareM) {
    return users.map((user) => {
      const { id, xM, yM, route } = user;
      return {
        option,
        id: shortened(id),
        xM,
        yM,
        linkMbps: bestLinkMbps(user, option),
        route: route[option] ?? 'uncovered',
      };
    });
  }
  return inSquares(users, (user) => user, squareM).map(({ xM, yM, members }) => ({
    option,
    xM,
    yM,
    linkMbps: Math.ceil(mean(members.map((user) => bestLinkMbps(user, option)))),
  }));
}

interface MapPanel {
  cell: Cell;
  option: Option;
  shortlist?: RankedMount[];
}

function maps(panels: MapPanel[]): Chart {
  const [{ cell: first }] = panels;
  const stations = panels.flatMap(({ cell, shortlist = [] }) => [
    cell.site.baseStation,
    cell.mount,
    cell.srMount ?? cell.mount,
    ...shortlist,
  ]);
  const { gridSpacingM: spacingM, users, site } = first;
  const points = [...stations, ...users];
  const tight = cellBounds(points, spacingM);
  const leastM = Math.max(tight[2] - tight[0], tight[3] - tight[1]) / MOST_SQUARES_ACROSS;
  const squareM = spacingM ? spacingM * Math.ceil(leastM / spacingM) : users.length > MOST_MARKERS ? 2 * leastM : null;
  const [westM, southM, eastM, northM] = cellBounds(points, spacingM && squareM);
  const pxPerM = Math.min((PAGE_PX / panels.length - 14) / (eastM - westM), TALLEST_PX / (northM - southM));
  const [width, height] = [eastM - westM, northM - southM].map((sideM) => Math.round(pxPerM * sideM));
  const toPixel = pixelsFrom({ xM: westM, yM: northM }, pxPerM);
  const rows = panels.flatMap(({ cell, option }) => userRows(cell, option, squareM));

  const footprints = footprintLayer(site.buildings ?? [], [westM, southM, eastM, northM], pxPerM);
  const mostMbps = modemOf(site)(Infinity);
  const color = quantitative('linkMbps', {
    title: 'Mbit/s, alone',
    scale: {
      domain: range(MBPS_COLOURS.length).map((i) => Math.round((i * mostMbps) / (MBPS_COLOURS.length - 1))),
      range: MBPS_COLOURS,
    },
    legend: { gradientLength: 200, gradientThickness: 10, titleOrient: 'left', tickCount: 4, format: 'd' },
  });
  const shape = nominal('route', {
    title: null,
    scale: { domain: ['direct', 'repeater', 'uncovered'], range: ['circle', 'square', 'cross'] },
    legend: { symbolFillColor: GREY },
  });

  const hconcat = panels.map(({ cell, option, shortlist = [] }, index) => {
    const axes = metreAxes([westM, southM, eastM, northM], index === 0);
    const mark = squareM
      ? { type: 'square', opacity: 1, size: Number(((squareM * pxPerM + 0.4) ** 2).toFixed(2)) }
      : { type: 'point', filled: true, opacity: 1, size: users.length > 200 ? 14 : 55, stroke: INK, strokeWidth: 0.4 };
    const tooltip = [
      ...(squareM ? [] : [nominal('id'), nominal('route')]),
      quantitative('linkMbps', { format: '.0f' }),
    ];
    const drawn = [true, false].map((covered) => ({
      transform: [{ filter: `datum.option === '${option}' && datum.linkMbps ${covered ? '>' : '<='} 0` }],
      mark: { ...mark, ...(!covered && { color: UNCOVERED }) },
      encoding: { ...axes, tooltip, ...(covered && { color }), ...(!squareM && { shape }) },
    }));
    const mount = (option === 'sr' && cell.srMount) || cell.mount;
    const pointing = (option === 'none' ? [] : boresightsOf(site, option, mount.mirrored)).map((deg) =>
      [mount, toPoint({ azimuthDeg: mount.facingAzimuthDeg + deg, rangeM: 20 / pxPerM }, mount)].map(toPixel),
    );
    const ranks = shortlist.map((place, i) => ({ ...toPixel(place), text: String(i + 1) }));
    const along = pointing.map(([from, to]) => ({ x: (from.x + 2 * to.x) / 3, y: (from.y + 2 * to.y) / 3 }));
    const numbered = placeLabels(ranks, [...ranks, ...along], width);
    const layer = [
      ...(squareM ? [...drawn, footprints] : [footprints, ...drawn]),
      markerLayer([site.baseStation], axes, { shape: 'triangle-up', size: 130 }),
      ...(shortlist.length > 1 ? [markerLayer(shortlist.slice(1), axes, { size: 45 })] : []),
      ...(option === 'none'
        ? []
        : [
            lines(pointing, { stroke: 'white', strokeWidth: 4 }),
            lines(pointing, { strokeWidth: 2 }),
            markerLayer([mount], axes, { shape: 'diamond' }),
          ]),
      ...(ranks.length > 1
        ? [labels(numbered, { stroke: 'white', strokeWidth: 3, strokeJoin: 'round' }), labels(numbered)]
        : []),
    ];
    const covered = overTarget(cell, option);
    const { targetMbps } = site.search;
    const share = spacingM ? `${((100 * covered) / users.length).toFixed(1)}%` : `${covered} of ${users.length}`;
    return {
      title: `${OPTION_NAMES[option]}: ${share} ${targetMbps ? `over ${targetMbps} Mbit/s` : 'covered'}`,
      width,
      height,
      layer,
    };
  });
  const key = [
    '△ base station',
    '◇ repeater, with its panels’ directions',
    ...(panels.some(({ shortlist = [] }) => shortlist.length > 1) ? ['○ runners-up'] : []),
    ...(squareM ? ['pink: not covered'] : []),
  ];
  return { rows, spec: { title: { text: key.join('  ·  '), orient: 'bottom', anchor: 'middle', offset: 8 }, hconcat } };
}

/** Buildings and coverage: with no repeater, the SR and the ASR. */
export const cellMap = (cell: Cell): Chart => maps(OPTIONS.map((option) => ({ cell, option })));

/** Coverage with each repeater at its best mount, and the runners-up. */
export const placementMap = (placement: Placement): Chart =>
  maps((['sr', 'asr'] as const).map((option) => ({ option, ...placement[option] })));

/** The distribution of Mbit/s over all users, shared and alone: as the cell has the repeaters, or each at its best. */
export function throughputChart(result: Cell | Placement): Chart {
  const rows = OPTIONS.flatMap((option) => {
    const cell = cellWith(result, option);
    const links = Float64Array.from(cell.users, (user) => bestLinkMbps(user, option)).sort();
    const steps = Math.min(links.length, MOST_STEPS);
    return range(steps + 1).map((step) => {
      const below = Math.round((step * links.length) / steps);
      const linkMbps = links[Math.max(0, below - 1)];
      const sharedMbps = linkMbps / Math.max(1, cell.summary[option].covered);
      return { with: OPTION_NAMES[option], share: below / links.length, linkMbps, sharedMbps };
    });
  });
  const by = (range: unknown[]): Spec =>
    nominal('with', {
      title: null,
      scale: { domain: Object.values(OPTION_NAMES), range },
      legend: { symbolType: 'stroke', symbolSize: 700 },
    });
  const hconcat = Object.entries({ sharedMbps: 'Mbit/s, sharing the time', linkMbps: 'Mbit/s, alone' }).map(
    ([field, title]) => ({
      width: 300,
      height: 190,
      mark: { type: 'line', interpolate: 'step-after' },
      encoding: {
        x: quantitative(field, { title, axis: { tickCount: 5 } }),
        y: quantitative('share', { title: 'Users with at most this', axis: { format: '%', tickCount: 5 } }),
        order: quantitative('share'),
        color: by([GREY, RED, BLUE]),
        strokeDash: by([DASHES[2], DASHES[1], DASHES[0]]),
      },
    }),
  );
  return { rows, spec: { hconcat } };
}
