import { range } from '../../lib/arrays';
import { shortened } from '../../lib/errors';
import type { DataRow } from '../../lib/formats/text/output';
import { GREY, nominal, UPRIGHT_LABELS } from '../../lib/plot/chart';
import type { Chart, Spec } from '../../lib/plot/chart';
import type { Plan } from './plan';

const PANEL_FILLS = ['#cfe5f3', '#f3b98d', '#a9dcc3', '#e6c3d8'];

function panelScale({ scenario }: Plan): Spec {
  const count = Math.max(2, scenario[scenario.plan.repeater].boresightsDeg.length);
  return { domain: range(count).map((i) => `P${i + 1}`), range: PANEL_FILLS.slice(0, count) };
}

/** Slots across and subchannels down, for rows with slot, subchannel, panel, id, beam, rate and label. */
function resourceView(plan: Plan, widthPx: number): Spec {
  const { slots } = plan.scenario.plan;
  const { subchannels } = plan.scenario.frame;
  const rowPx = subchannels <= 32 ? 20 : 640 / subchannels;
  const cellPx = widthPx / slots;
  const cells = {
    x: nominal('slot', {
      title: 'Slot',
      scale: { domain: range(slots) },
      axis: { ...UPRIGHT_LABELS, grid: true, tickBand: 'extent' },
    }),
    y: nominal('subchannel', {
      title: 'Subchannel',
      scale: { domain: range(subchannels) },
      axis: { ...UPRIGHT_LABELS, grid: true, tickBand: 'extent' },
    }),
    tooltip: ['id', 'panel', 'beam', 'rate'].map((field) => nominal(field)),
  };
  const layer: Spec[] = [
    {
      mark: { type: 'rect', stroke: GREY, strokeWidth: 0.5 },
      encoding: {
        ...cells,
        fill: nominal('panel', { title: 'Panel', scale: panelScale(plan), legend: { titleOrient: 'left' } }),
      },
    },
  ];
  if (rowPx === 20 && cellPx >= 30) {
    layer.push({ mark: { type: 'text', limit: cellPx - 4 }, encoding: { ...cells, text: nominal('label') } });
  }
  return { width: widthPx, height: rowPx * subchannels, layer };
}

function resourceRows(plan: Plan): DataRow[] {
  return plan[plan.scenario.plan.repeater].users
    .filter(({ beam }) => beam !== null)
    .map(({ id, slot, subchannel, panel, beam, rate }) => ({
      slot,
      subchannel,
      panel: `P${panel}`,
      id: shortened(id),
      beam,
      rate,
      label: `${beam}: ${shortened(id)}`,
    }));
}

/** Who holds each subchannel of each slot. */
export function resourceChart(plan: Plan): Chart {
  const { plan: rules, frame } = plan.scenario;
  const turns = frame.division === 'time' ? ', one panel at a time' : '';
  const title = `${rules.repeater.toUpperCase()} schedule${turns} (cells: beam, then user)`;
  return { rows: resourceRows(plan), spec: { title, ...resourceView(plan, 700) } };
}

/** One site's schedules under several kinds of frame, two abreast. */
export function frameCharts(plans: readonly Plan[]): Chart {
  const names = plans.map(({ scenario: { frame } }) => {
    return `${frame.cap === 'slot' ? 'Per-slot' : 'Frame-wide'} cap, ${frame.division} division`;
  });
  const rows = plans.flatMap((plan, i) => resourceRows(plan).map((row) => ({ chart: i, frame: names[i], ...row })));
  const concat = plans.map((plan, i) => {
    return {
      title: `${names[i]}: ${plan[plan.scenario.plan.repeater].served} served`,
      transform: [{ filter: { field: 'chart', equal: i } }],
      ...resourceView(plan, 320),
    };
  });
  return { rows, spec: { columns: 2, concat } };
}
