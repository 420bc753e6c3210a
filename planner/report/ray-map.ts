// Rays in plan, among the buildings.
import { shortened } from '../../lib/errors';
import { nominal, quantitative } from '../../lib/plot/chart';
import type { Chart } from '../../lib/plot/chart';
import { footprintLayer, markerLayer, metreAxes, PAGE_PX } from '../map/drawing';
import { cellBounds } from './charts';
import type { LinkName, Site } from '../site/site';
import { traceSite } from '../cell/trace';

const MOST_ACROSS = 2;
const MOST_RAYS = 20;
const FADES_DB = 35;
const KINDS = { 'Line of sight': '#009E73', Reflected: '#0072B2', Diffracted: '#D55E00' };

/**
 * A map of the strongest rays to each of a few users. A weaker ray is thinner. Bounces off the ground or a roof
 * are left out, since from above they lie on other rays.
 * @param site A site with buildings, which is traced here whatever its model.
 * @param ids The users to draw, or `['repeater']` for the backhaul.
 * @param link `'direct'` from the base station, `'access'` from the repeater, or `'backhaul'`.
 */
export function rayMap(site: Site, ids: readonly string[], link: LinkName = 'direct'): Chart {
  const station = site[link === 'access' ? 'repeater' : 'baseStation'];
  const wanted = site.users?.filter(({ id }, i) => i === 0 || ids.includes(id)) ?? null;
  const traced = traceSite({ ...site, users: wanted }).rays[link];
  const receivers = ids.map((id) => {
    const found = traced.find((receiver) => receiver.id === id);
    if (!found) throw new RangeError(`the ${link} link has no receiver "${id}"; its first is "${traced[0].id}"`);
    return found;
  });
  const rows = receivers.flatMap(({ id, paths, ...end }) =>
    // The strongest is drawn last, and on top.
    [...paths.slice(0, MOST_RAYS).entries()].reverse().flatMap(([ray, { gainDb, turns }]) => {
      const surfaces = turns.map(({ letter }) => letter).join('');
      const kind = /[vh]/.test(surfaces) ? 'Diffracted' : surfaces ? 'Reflected' : 'Line of sight';
      const isDrawn = gainDb > paths[0].gainDb - FADES_DB && (ray === 0 || !/[gr]/.test(surfaces));
      const points = isDrawn ? [station, ...turns.map(({ x, y }) => ({ xM: x, yM: y })), end] : [];
      return points.map(({ xM, yM }, step) => ({ id, ray, kind, surfaces, gainDb, step, xM, yM }));
    }),
  );
  const bounds = cellBounds([station, ...receivers, ...rows]);
  const [westM, southM, eastM, northM] = bounds;
  const columns = Math.min(MOST_ACROSS, ids.length);
  const pxPerM = (PAGE_PX / MOST_ACROSS - 25) / Math.max(eastM - westM, northM - southM);
  const axes = metreAxes(bounds);
  const footprints = footprintLayer(site.buildings!, bounds, pxPerM);
  const concat = receivers.map((receiver) => ({
    title: `${shortened(receiver.id)}: ${receiver.paths.length > 0 ? `${(-receiver.paths[0].gainDb).toFixed(0)} dB of loss on the best ray` : 'no ray'}`,
    width: Math.round(pxPerM * (eastM - westM)),
    height: Math.round(pxPerM * (northM - southM)),
    layer: [
      footprints,
      {
        transform: [{ filter: { field: 'id', equal: receiver.id } }],
        mark: { type: 'line', strokeJoin: 'round', opacity: 1 },
        encoding: {
          ...axes,
          detail: nominal('ray'),
          order: quantitative('step'),
          color: nominal('kind', { title: null, scale: { domain: Object.keys(KINDS), range: Object.values(KINDS) } }),
          size: quantitative('gainDb', {
            scale: { domain: [-170, -95], range: [0.4, 3.2], clamp: true, zero: false },
            legend: null,
          }),
          tooltip: [nominal('surfaces'), quantitative('gainDb', { format: '.1f' })],
        },
      },
      markerLayer([station], axes, { shape: link === 'access' ? 'diamond' : 'triangle-up', size: 110 }),
      markerLayer([receiver], axes, { shape: 'circle', size: 45 }),
    ],
  }));
  return { rows, spec: { columns, concat } };
}
