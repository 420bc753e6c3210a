import { describeUnknownKey, InputError, refuseUnknownKeys, warnOnce } from '../errors';
import type { DataRow } from '../formats/text/output';
import type { Estimate } from '../sweep/statistics';
import { COLOURS, DASHES, distinct, GREY, INK, isObject, nominal, quantitative, SHADE } from './chart';
import type { Chart, Spec } from './chart';

export interface CurvePanel {
  /** The field drawn. Where the rows also have `${y}Low` and `${y}High`, they are drawn as a band. */
  y: string;
  /** The title of the vertical axis, with its unit. */
  yTitle: string;
  /** A heading above the panel. */
  title?: string;
  /** Draws only the rows with these values. */
  where?: DataRow;
  /** Clips to this range. */
  yDomain?: [number, number];
  /** A level to mark, such as a claimed gain. */
  reference?: number;
}

export interface CurveOptions {
  /** The field along the horizontal axis. */
  x: string;
  /** The title of that axis, with its unit. */
  xTitle: string;
  /** Where that axis has its ticks. */
  xTicks?: number[];
  /** Stretches of that axis to shade, each from one value to another. */
  xShaded?: [number, number][];
  /** The field that names each curve. */
  series?: string;
  /** A second field, shown by the dash, with its last value solid. `series` is then shown by colour and marker. */
  dash?: string;
  /** In place of the usual colours, whose first two stand for the ASR and the SR. */
  colours?: string[];
  /** Stacked in one journal column, or side by side across two with `wide`. */
  panels: CurvePanel[];
  /** Sets the panels side by side, across two journal columns. */
  wide?: boolean;
  /** Entries in a row of the legend: 2 by default, or 4 with `wide`. */
  legendColumns?: number;
  /** Draws a dot at each point. */
  markers?: boolean;
}

/** An estimate as the three columns that charts draw: `name`, `nameLow` and `nameHigh`. */
export function band(name: string, estimate: Estimate | null): DataRow {
  return {
    [name]: estimate?.mean ?? null,
    [`${name}Low`]: estimate?.low ?? null,
    [`${name}High`]: estimate?.high ?? null,
  };
}

/** Vega-Lite would draw empty axes for a field that the rows lack, or that holds more than a value. */
function checkFields(rows: readonly DataRow[], fields: readonly (string | undefined)[]): void {
  // A slider or a site may leave nothing to draw, so that is no error.
  if (rows.length === 0) return warnOnce('the chart has no rows; check the values by which you selected them');
  const known = [...new Set(rows.flatMap(Object.keys))];
  for (const field of fields) {
    if (field === undefined) continue;
    // Vega-Lite reads "served.mean" as a path.
    const [key, ...path] = field.split(/[.[]/);
    if (!known.includes(key) && !known.includes(field.replaceAll('\\', '')))
      throw new InputError(`the chart’s field: ${describeUnknownKey(field, known).replace(' key', '')}`);
    if (path.length === 0 && rows.some((row) => isObject(row[key]) && 'mean' in row[key]))
      throw new InputError(
        `the chart’s field "${field}" holds estimates; pass the rows through nb.asCurves or nb.band`,
      );
  }
}

const SHAPES = ['circle', 'triangle', 'square', 'diamond', 'cross', 'triangle-down', 'triangle-left'];

/**
 * Curves with their 95% bands and tooltips.
 * @param rows One for each point, as `asCurves` makes them.
 * @param options `x` and `xTitle` give the horizontal axis, and `series` the field that names each curve. Each of
 *   the `panels` has `y` and `yTitle`, and may have `title`, `where`, `yDomain` and `reference`. The others are
 *   `xTicks`, `xShaded`, `dash`, `colours`, `wide`, `legendColumns` and `markers`. Shift+Tab on a key explains it.
 */
export function curves(rows: DataRow[], options: CurveOptions): Chart {
  refuseUnknownKeys(options, [
    'x',
    'xTitle',
    'xTicks',
    'xShaded',
    'series',
    'dash',
    'colours',
    'panels',
    'wide',
    'legendColumns',
    'markers',
  ]);
  for (const panel of options.panels)
    refuseUnknownKeys(panel, ['y', 'yTitle', 'title', 'where', 'yDomain', 'reference']);
  const { x, xTitle, xTicks, series, panels, wide = false, legendColumns = wide ? 4 : 2, markers = false } = options;
  const { xShaded, dash, colours = COLOURS } = options;
  checkFields(rows, [x, series, dash, ...panels.flatMap(({ y, where = {} }) => [y, ...Object.keys(where)])]);
  for (const { where } of panels) {
    if (where && !rows.some((row) => Object.entries(where).every(([key, value]) => row[key] === value)))
      warnOnce(`a panel is empty, since no row has ${JSON.stringify(where)}`);
  }
  const domain = series === undefined ? [] : distinct(rows, series);
  const legend = {
    title: null,
    columns: legendColumns,
    symbolType: 'stroke',
    symbolSize: 700,
    symbolStrokeWidth: 1.8,
    symbolOpacity: 1,
  };
  const bySeries = (range: unknown[], more: Spec): Spec => nominal(series!, { scale: { domain, range }, ...more });
  const paint = (more: Spec): Spec => (series === undefined ? { value: colours[0] } : bySeries(colours, more));
  const dashed = dash === undefined ? [] : distinct(rows, dash);
  const dashes = { domain: dashed, range: DASHES.slice(0, dashed.length).reverse() };
  const strokeDash = dash
    ? nominal(dash, { scale: dashes, legend: { ...legend, symbolStrokeColor: INK, clipHeight: 14 } })
    : series && bySeries(DASHES, { legend });
  const colourLegend = dash
    ? { title: null, columns: legendColumns, symbolOpacity: 1, symbolSize: 80, clipHeight: 14 }
    : legend;
  const shape = dash && series && bySeries(SHAPES, { legend: colourLegend });

  const view = ({ y, yTitle, title, where = {}, yDomain, reference }: CurvePanel, index: number): Spec => {
    const showsXTitle = wide || index === panels.length - 1;
    const xAxis = { values: xTicks, tickCount: xTicks?.length ?? 6 };
    const xField = quantitative(x, {
      title: showsXTitle ? xTitle : null,
      axis: xAxis,
      scale: { nice: false, zero: false },
    });
    const height = wide || panels.length === 1 ? 200 : 150;
    // The scale is rounded to the axis's own ticks, so that the last label lies past the data.
    const tickCount = Math.ceil(height / 40);
    const yScale = yDomain ? { domain: yDomain } : { nice: tickCount };
    const yOf = (field: string): Spec => quantitative(field, { title: yTitle, scale: yScale, axis: { tickCount } });
    const banded = rows.some((row) => `${y}Low` in row);
    const tooltip = [
      ...[series, dash].flatMap((field) => (field ? [nominal(field)] : [])),
      quantitative(x, { title: xTitle }),
      quantitative(y, { title: yTitle, format: '.4~r' }),
      ...(banded ? ['Low', 'High'] : []).map((end) =>
        quantitative(y + end, { title: `95% ${end.toLowerCase()}`, format: '.4~r' }),
      ),
    ];
    const clip = yDomain !== undefined;
    const color = paint({ legend: colourLegend });
    const layer = [
      xShaded && {
        data: { values: xShaded.map(([from, to]) => ({ from, to })) },
        mark: { type: 'rect', color: SHADE, opacity: 0.7 },
        encoding: { x: { ...xField, field: 'from' }, x2: { field: 'to' } },
      },
      reference !== undefined && {
        data: { values: [{ level: reference }] },
        mark: { type: 'rule', color: GREY },
        encoding: { y: yOf('level') },
      },
      banded && {
        mark: { type: 'area', opacity: 0.22, clip },
        encoding: {
          x: xField,
          y: yOf(`${y}Low`),
          y2: { field: `${y}High` },
          color,
          ...(dash && { detail: nominal(dash) }),
        },
      },
      {
        mark: { type: 'line', clip },
        encoding: {
          x: xField,
          y: yOf(y),
          color,
          ...(strokeDash && { strokeDash }),
        },
      },
      shape && {
        mark: { type: 'point', filled: true, size: 22, opacity: 1, clip },
        encoding: { x: xField, y: yOf(y), color, shape, tooltip },
      },
      !shape &&
        (markers || rows.length < 1000) && {
          mark: { type: 'circle', size: markers ? 25 : 120, opacity: markers ? 1 : 0, clip },
          encoding: { x: xField, y: yOf(y), color, tooltip },
        },
    ];
    return {
      width: wide ? Math.floor(740 / panels.length) - 66 : 300,
      height,
      ...(title && { title }),
      transform: Object.entries(where).map(([field, equal]) => ({ filter: { field, equal } })),
      layer: layer.filter(Boolean),
    };
  };
  const resolve = { scale: { color: 'shared', strokeDash: 'shared', ...(dash && { shape: 'shared' }) } };
  return { rows, spec: { [wide ? 'hconcat' : 'vconcat']: panels.map(view), resolve } };
}

export interface IntervalOptions {
  /** The field that names each row of the chart. */
  label: string;
  /** Side by side. Each `x` needs `${x}Low` and `${x}High` in the rows. */
  panels: {
    /** The field of the estimate. */
    x: string;
    /** The title of its axis; a list gives several lines. */
    xTitle: string | string[];
  }[];
  /** A level to mark in every panel, such as a ratio of 1. */
  reference: number;
}

/**
 * Estimates with their intervals, one under the other, across two journal columns.
 * @param rows One for each line of the chart, with the columns that `band` makes.
 * @param options `label` is the field that names each line, each of the `panels` has `x` and `xTitle`, and
 *   `reference` is a level to mark.
 */
export function intervals(rows: DataRow[], options: IntervalOptions): Chart {
  refuseUnknownKeys(options, ['label', 'panels', 'reference']);
  const { label, panels, reference } = options;
  checkFields(rows, [label, ...panels.map(({ x }) => x)]);
  const hconcat = panels.map(({ x, xTitle }, index) => {
    const y = nominal(label, {
      sort: distinct(rows, label),
      title: null,
      axis: { labels: index === 0, grid: true, ticks: false, labelPadding: 6 },
    });
    const ends = [
      reference,
      ...rows.flatMap((row) => panels.flatMap((panel) => [row[`${panel.x}Low`], row[`${panel.x}High`]])),
    ].filter((end) => typeof end === 'number');
    const domain = [Math.floor(2 * Math.min(...ends) - 0.1) / 2, Math.ceil(2 * Math.max(...ends) + 0.1) / 2];
    const xOf = (field: string): Spec =>
      quantitative(field, { title: xTitle, axis: { tickCount: 4 }, scale: { domain } });
    const tooltip = [nominal(label), ...['', 'Low', 'High'].map((end) => quantitative(x + end, { format: '.3f' }))];
    const layer = [
      { data: { values: [{ level: reference }] }, mark: { type: 'rule', color: GREY }, encoding: { x: xOf('level') } },
      {
        mark: { type: 'rule', color: COLOURS[0], strokeWidth: 2 },
        encoding: { y, x: xOf(`${x}Low`), x2: { field: `${x}High` } },
      },
      { mark: { type: 'circle', color: COLOURS[0], opacity: 1, size: 36 }, encoding: { y, x: xOf(x), tooltip } },
    ];
    return { width: Math.floor(500 / panels.length) - 24, height: 19 * rows.length, layer };
  });
  return { rows, spec: { hconcat } };
}
