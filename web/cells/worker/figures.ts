// Stands in for lib/notebook/figures.ts. The page draws the charts, and nothing is saved.
import { InputError } from '../../../lib/errors';
import { kernel, table } from '../../../lib/notebook/display';
import type { Output } from '../../../lib/notebook/display';
import { toVegaLite, VEGA_LITE } from '../../../lib/plot/chart';
import type { Chart } from '../../../lib/plot/chart';
import { asChart } from '../../../lib/plot/plain-spec';

/** Through JSON, as a notebook holds it. */
export async function chartOutput(chart: Chart, caption: string): Promise<Output> {
  return { data: { [VEGA_LITE]: JSON.parse(JSON.stringify(toVegaLite(chart))), 'text/plain': caption } };
}

export const redrawnChart = chartOutput;

export async function show(drawable: object, caption = 'A chart.'): Promise<void> {
  kernel().display((await chartOutput(asChart(drawable), caption)).data);
}

export const saveFigure = (_name: string, drawable: object, about: { caption: string }): Promise<void> =>
  show(drawable, about.caption);

export const saveTable = (_name: string, rows: readonly object[]): void => table(rows);

export function saveResult(): never {
  throw new InputError('saving a result needs JupyterLab; here, nb.table can show its rows');
}
