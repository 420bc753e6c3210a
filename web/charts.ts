// Replaces each figure's picture by its live chart.
import embed from 'vega-embed';
import { describeChart } from './picture';

/** Under this scale a chart's text is too small to read, and it scrolls instead. */
const SMALLEST_SCALE = 0.8;

async function drawAll(): Promise<void> {
  for (const script of document.querySelectorAll('figure script[type="application/json"]')) {
    const frame = script.parentElement!.querySelector('.chart')!;
    const live = frame.appendChild(Object.assign(document.createElement('div'), { hidden: true }));
    const spec = JSON.parse(script.textContent);
    spec.config.font = getComputedStyle(frame).fontFamily;
    await embed(live, spec, { renderer: 'svg', actions: false });
    const svg = describeChart(live, frame.querySelector('img')!.alt);
    svg.style.minWidth = `${SMALLEST_SCALE * Number(svg.getAttribute('width'))}px`;
    frame.querySelector('img')!.remove();
    live.hidden = false;
    new ResizeObserver(() => frame.classList.toggle('overflows', frame.scrollWidth > frame.clientWidth + 1)).observe(
      frame,
    );
    // One chart at a time, so that the page scrolls meanwhile.
    await new Promise((resume) => setTimeout(resume));
  }
}

void drawAll();
