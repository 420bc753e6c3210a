// Draws a notebook's charts: first in the place of each saved picture, and then for any cell that a reader runs.
import embed from 'vega-embed';
import type { Result, VisualizationSpec } from 'vega-embed';
import { loader } from 'vega';
import { describeChart } from './picture';

/** Under this scale a chart's text is too small to read, and it scrolls instead. */
const SMALLEST_SCALE = 0.8;

const drawn = new WeakMap<Element, Result>();
const overflow = new ResizeObserver((entries) => {
  for (const { target } of entries) target.classList.toggle('overflows', target.scrollWidth > target.clientWidth + 1);
});

window.drawChart = async (frame, given, description) => {
  const spec = given as VisualizationSpec & { config: { font: string } };
  spec.config.font = getComputedStyle(frame).fontFamily;
  const live = document.createElement('div');
  let fault: unknown;
  const refuse = async (): Promise<string> => {
    throw (fault = new Error('its data is a "url"; give the rows as "values"'));
  };
  try {
    // With `ast`, Vega interprets its expressions, since the page's policy forbids eval.
    const options = { renderer: 'svg', actions: false, ast: true, loader: { ...loader(), load: refuse } } as const;
    const result = await embed(live, spec, options);
    if (fault) throw fault;
    drawn.get(frame)?.finalize();
    drawn.set(frame, result);
  } catch (error) {
    throw new Error(`Vega-Lite 5 cannot draw this chart: ${(error as Error).message}`, { cause: error });
  }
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
