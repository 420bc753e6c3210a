import { argMax, range } from '../../lib/arrays';
import type { DataRow } from '../../lib/formats/text/output';
import { BLUE, COLOURS, GREEN, GREY, INK, mapAxes, nominal, quantitative, RED, tidyRows } from '../../lib/plot/chart';
import type { Chart, Spec } from '../../lib/plot/chart';
import { labels } from '../../lib/plot/drawing';
import { arrayResponse, beamPower, packWeights } from '../../lib/radio/array';
import { elementGainDbi } from '../../lib/radio/element';
import { toDb } from '../../lib/radio/units';
import { panelViews } from '../../lib/scenario/repeater';
import { REPEATERS } from '../../lib/scenario/schema';
import { pixelsFrom, placeLabels } from '../map/drawing';
import { toPoint } from '../map/places';
import type { Point } from '../map/places';
import type { Plan, RepeaterPlan } from './plan';
import { layoutOf, markerRows, MOST_MARKERS, SQUARES_ACROSS } from './site-layout';
import type { Layout } from './site-layout';

const SIDE_PX = 300;
const BEAM_RANGE_DB = 20;
const MOST_NAMED_USERS = 200;

/** The outline of each beam in use, element pattern included, with its top 20 dB drawn along the radius. */
export function beamOutlines(
  { element }: Plan['scenario'],
  { users, beams, boresightsDeg }: RepeaterPlan,
  { centre, radius }: Pick<Layout, 'centre' | 'radius'>,
): Point[][] {
  const used = new Map(
    users.flatMap(({ panel, beam }) => (beam === null ? [] : [[`${panel}/${beam}`, [panel!, beam]]])),
  );
  const anglesDeg = range(361).map((i) => i - 180);
  const elements = Object.values(beams)[0]?.phasesRad.length ?? 0;
  const responses = anglesDeg.map((deg) => arrayResponse(elements, deg));
  // Every beam has the same power, and only differences of dB are drawn.
  const patterns = [...used.values()].map(([panel, beam]) => {
    const weights = packWeights([beams[beam]]);
    const gainsDb = responses.map((a, i) => toDb(beamPower(a, weights, 0)) + elementGainDbi(element, anglesDeg[i]));
    return { boresightDeg: boresightsDeg[panel - 1], gainsDb };
  });
  const peakDb = Math.max(...patterns.map(({ gainsDb }) => gainsDb[argMax(gainsDb)]));
  return patterns.map(({ boresightDeg, gainsDb }) =>
    gainsDb.map((db, i) => {
      const rangeM = 0.9 * radius * Math.max(0, 1 + (db - peakDb) / BEAM_RANGE_DB);
      return toPoint({ azimuthDeg: boresightDeg + anglesDeg[i], rangeM }, centre);
    }),
  );
}

/** Both repeaters' panels, beams in use and users, side by side. */
export function siteMap(plan: Plan): Chart {
  const { site } = plan.scenario;
  const layout = layoutOf(plan);
  const { centre, radius, ringsDb } = layout;
  const half = 1.25 * radius;
  const metres = mapAxes(centre, half);
  const axes = ringsDb ? { x: { ...metres.x, axis: null }, y: { ...metres.y, axis: null } } : metres;
  const toPixel = pixelsFrom({ xM: centre.xM - half, yM: centre.yM + half }, SIDE_PX / (2 * half));
  const at = (azimuthDeg: number, share: number): Point => toPoint({ azimuthDeg, rangeM: share * radius }, centre);
  const outlines = (paths: Point[][], style: Spec): Spec => {
    const points = paths.flatMap((points, path) => points.map((point, step) => ({ ...point, path, step })));
    return {
      data: { values: JSON.stringify(tidyRows(points)), format: { type: 'json' } },
      mark: { type: 'line', strokeWidth: 0.8, ...style },
      encoding: { ...axes, detail: nominal('path'), order: quantitative('step') },
    };
  };
  const rows = REPEATERS.flatMap((repeater) =>
    markerRows(plan[repeater], layout).map((row): DataRow => ({ repeater, ...row })),
  );
  const looks = [
    ['served', BLUE, 'circle'],
    ['no resource', COLOURS[4], 'square'],
    ['below threshold', RED, 'triangle-down'],
    ['out of sight', GREY, 'cross'],
    ['outage', COLOURS[3], 'diamond'],
  ].filter(([status]) => status !== 'outage' || plan.scenario.channel.angleErrorDeg > 0);
  const byStatus = (look: number): Spec =>
    nominal('status', {
      title: null,
      scale: { domain: looks.map(([status]) => status), range: looks.map((row) => row[look]) },
    });

  const hconcat = REPEATERS.map((repeater) => {
    const { boresightsDeg, served, users } = plan[repeater];
    const mine = { filter: { field: 'repeater', equal: repeater } };
    const wedges = panelViews(plan.scenario, boresightsDeg).map(({ fromDeg, toDeg }) => [
      at(0, 0),
      ...range(41).map((i) => at(fromDeg + (i / 40) * (toDeg - fromDeg), 1.05)),
      at(0, 0),
    ]);
    const rings = (ringsDb ?? []).map((_, ring) => range(73).map((i) => at(5 * i, (ring + 1) / radius)));
    const names = [
      ...[site.facingAzimuthDeg + 180, ...boresightsDeg].map((deg, i) => ({ ...at(deg, 1.16), name: `P${i}` })),
      ...(ringsDb ?? []).map((db, ring) => ({
        ...at(site.facingAzimuthDeg - 140, (ring + 1) / radius),
        name: `${db}`,
      })),
    ];
    const placed = rows.filter((row) => row.repeater === repeater);
    const markers =
      users.length > MOST_NAMED_USERS ? [] : placed.map(({ xM, yM }) => toPixel({ xM: Number(xM), yM: Number(yM) }));
    const named = markers.flatMap((pixel, i) =>
      placed[i].status === 'served' ? [{ ...pixel, text: String(placed[i].id) }] : [],
    );
    const crowded = users.length > MOST_MARKERS;
    const fullest = Math.max(1, ...rows.map((row) => Number(row.users ?? 0)));
    const layer = [
      outlines(wedges, { fill: '#f2f2f2', stroke: '#bbbbbb' }),
      ringsDb && outlines(rings, { stroke: '#bbbbbb' }),
      crowded && {
        transform: [mine, { filter: 'datum.users > 0' }],
        mark: { type: 'square', size: (SIDE_PX / SQUARES_ACROSS) ** 2 },
        encoding: {
          ...axes,
          color: byStatus(1),
          opacity: quantitative('users', { scale: { domain: [0, fullest], range: [0.12, 0.9] }, legend: null }),
          tooltip: [quantitative('users'), nominal('status', { title: 'most are' })],
        },
      },
      outlines([[at(0, 0), at(site.facingAzimuthDeg + 180, 1.05)]], { stroke: INK, strokeDash: [4, 3] }),
      outlines(beamOutlines(plan.scenario, plan[repeater], layout), { stroke: GREEN, opacity: 0.55 }),
      { data: { values: tidyRows(names) }, mark: 'text', encoding: { ...axes, text: nominal('name') } },
      {
        transform: crowded ? [mine, { filter: '!(datum.users > 0)' }] : [mine],
        mark: {
          type: 'point',
          filled: true,
          opacity: 1,
          size: { expr: `datum.status === 'served' ? 55 : ${users.length > MOST_NAMED_USERS ? 6 : 45}` },
        },
        encoding: {
          ...axes,
          color: byStatus(1),
          shape: byStatus(2),
          tooltip: ['id', 'status', 'beam', 'slot', 'rate', ...(ringsDb ? ['lossDb'] : [])].map((field) =>
            nominal(field),
          ),
        },
      },
      labels(placeLabels(named, markers, SIDE_PX)),
    ];
    const unplaced = users.filter((user) => !layout.pointOf(user)).length;
    const remarks = [
      'beams in use in green',
      ...(ringsDb ? ['not a map: direction, and loss in dB'] : []),
      ...(crowded ? [`darkest squares: ${fullest} users, coloured as most are`] : []),
      ...(unplaced > 0 ? [`not drawn: ${unplaced} with no ray`] : []),
    ];
    const title = {
      text: `${repeater.toUpperCase()}: ${served} of ${users.length} served`,
      subtitle: remarks.length > 1 ? remarks : remarks[0],
    };
    return { title, width: SIDE_PX, height: SIDE_PX, layer: layer.filter(Boolean) };
  });
  return { rows, spec: { hconcat } };
}
