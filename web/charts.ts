// Draws a notebook's charts: first in the place of each saved picture, and then for any cell that a reader runs.
import { csvParseRows } from 'd3-dsv';
import * as vega from 'vega';
import { compile } from 'vega-lite';
import type { TopLevelSpec } from 'vega-lite';
import { describeChart } from './picture';
import { viewOf } from './view';

/** Under this scale a chart's text is too small to read, and it scrolls instead. */
const SMALLEST_SCALE = 0.8;

// Vega's own reader of CSV uses eval, which the page's policy forbids. Its declarations leave out `formats`.
(vega as unknown as { formats: (name: string, read: (text: string) => object[]) => void }).formats('csv', (text) => {
  const [columns, ...rows] = csvParseRows(text);
  return rows.map((row) => Object.fromEntries(columns.map((column, i) => [column, row[i]])));
});

const drawn = new WeakMap<Element, vega.View>();
const overflow = new ResizeObserver((entries) => {
  for (const { target } of entries) target.classList.toggle('overflows', target.scrollWidth > target.clientWidth + 1);
});

async function viewIn(container: HTMLElement, given: TopLevelSpec, font: string): Promise<vega.View> {
  const { spec } = compile({ ...given, config: { ...given.config, font } });
  if (spec.data?.some((data) => 'url' in data)) throw new Error('its data is a "url"; give the rows as "values"');
  const errors: unknown[] = [];
  // Vega logs its errors and carries on with a half-drawn chart.
  const view = await Object.assign(viewOf(container, spec), {
    error: (error: unknown) => errors.push(error),
  }).runAsync();
  if (errors.length > 0) throw errors[0];
  return view;
}

window.drawChart = async (frame, spec, description) => {
  const live = document.createElement('div');
  const view = await viewIn(live, spec as TopLevelSpec, getComputedStyle(frame).fontFamily).catch((error: Error) => {
    throw new Error(`Vega-Lite 5 cannot draw this chart: ${error.message}`);
  });
  drawn.get(frame)?.finalize();
  drawn.set(frame, view);
  const svg = describeChart(live, description);
  svg.style.minWidth = `${SMALLEST_SCALE * Number(svg.getAttribute('width'))}px`;
  frame.replaceChildren(live);
  overflow.observe(frame);
};

async function drawAll(): Promise<void> {
  for (const script of document.querySelectorAll('figure script[type="application/json"]')) {
    const picture = script.parentElement!.querySelector('img');
    if (picture?.isConnected)
      await window.drawChart(picture.parentElement!, JSON.parse(script.textContent), picture.alt);
    // One chart at a time, so that the page scrolls meanwhile.
    await new Promise((resume) => setTimeout(resume));
  }
}

void drawAll();
