// What the paper's charts and diagrams show, read back from their pictures.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { curves, signalChainDiagram } from '../../entries/notebook';
import { draw, pictureFiles } from '../../lib/node/render';

const textsOf = (svg, style = '') =>
  [...svg.matchAll(new RegExp(`<text[^>]*${style}[^>]*>([^<]*)<`, 'g'))].map(([, text]) => text);

test('the vertical axis has a label at or above the highest point', async () => {
  const property = fc.asyncProperty(fc.integer({ min: 2, max: 999 }), fc.constantFrom(1, 2), async (most, count) => {
    const rows = [0, most].map((y, x) => ({ x, y }));
    const panels = new Array(count).fill({ y: 'y', yTitle: 'y' });
    const { svg } = await draw(curves(rows, { x: 'x', xTitle: 'x', panels }));
    const labels = textsOf(svg).map((text) => Number(text.replace(',', '')) || 0);
    expect(Math.max(...labels)).toBeGreaterThanOrEqual(most);
  });
  await fc.assert(property, { seed: 1, numRuns: 15, examples: [[138, 2]] });
});

test('in the signal chain just the vectors and matrices are bold, in the PDF too', async () => {
  const picture = await draw(signalChainDiagram());
  expect(textsOf(picture.svg, 'font-weight="bold"').sort().join('')).toBe('Hfffhhnqw');
  expect((await pictureFiles('', picture))['.pdf'].toString('latin1')).toContain('DejaVuSans-Bold');
});
