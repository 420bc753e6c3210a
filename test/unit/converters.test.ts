// The check for stale figures goes by their SVG, so the conversions to PNG and PDF are tested here, against saved ones.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { PNG } from 'pngjs';
import { expect, test } from 'vitest';
import { pictureFiles } from '../../lib/node/render';
import { read, root } from '../support';

const stem = join(root, 'figures', 'fig5a-few-users');

/** What a PDF draws, whichever zlib packed it. */
const unpacked = (pdf) =>
  [...pdf.toString('latin1').matchAll(/FlateDecode[^>]*>>\nstream\n([^]*?)\nendstream/g)]
    .map(([, stream]) => inflateSync(Buffer.from(stream, 'latin1')).toString('latin1'))
    .join('')
    .replace(/-?\d+\.\d+/g, (number) => Number(number).toFixed(2));

/** The samples that differ by more than another machine's smoothing would. */
function samplesApart(one, other) {
  const [a, b] = [one, other].map((png) => PNG.sync.read(png).data);
  return a.length === b.length ? a.filter((sample, i) => Math.abs(sample - b[i]) > 64).length : Infinity;
}

test.each([
  ['is', '', true],
  ['with one letter changed is not', 'Serbed UEs', false],
])('a saved SVG %s converted to its saved PNG and PDF', async (_, label, isSame) => {
  const svg = read(`${stem}.svg`).replaceAll('>Served UEs<', `>${label || 'Served UEs'}<`);
  const [widthPx, heightPx] = /viewBox="0 0 ([\d.]+) ([\d.]+)"/.exec(svg).slice(1).map(Number);
  const files = await pictureFiles('', { svg, widthPx, heightPx });
  expect(samplesApart(files['.png'], readFileSync(`${stem}.png`)) === 0).toBe(isSame);
  expect(unpacked(files['.pdf']) === unpacked(readFileSync(`${stem}.pdf`))).toBe(isSame);
});
