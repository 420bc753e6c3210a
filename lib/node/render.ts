import { renderAsync, Resvg } from '@resvg/resvg-js';
import type { ResvgRenderOptions } from '@resvg/resvg-js';
import PDFDocument from 'pdfkit';
import drawSvg from 'svg-to-pdfkit';
import * as vega from 'vega';
import { compile } from 'vega-lite';
import type { TopLevelSpec } from 'vega-lite';
import { InputError } from '../errors';
import { FONT, FONT_PX, PX_PER_PT, toVegaLite } from '../plot/chart';
import type { Chart } from '../plot/chart';

const FONT_FILE = require.resolve('dejavu-fonts-ttf/ttf/DejaVuSans.ttf');
const BOLD_FONT_FILE = require.resolve('dejavu-fonts-ttf/ttf/DejaVuSans-Bold.ttf');
const PRINT_DPI = 300;
const PRINT_ZOOM = PRINT_DPI / 72 / PX_PER_PT;

export interface Picture {
  svg: string;
  widthPx: number;
  heightPx: number;
}

/** Parts of Vega that its type declarations leave out. */
const { textMetrics, resetSVGDefIds } = vega as unknown as {
  textMetrics: { width: (item: { fontSize?: number; fontWeight?: unknown }, text: unknown) => number };
  resetSVGDefIds: () => void;
};

// Measuring with the bundled font makes the layout the same on every machine.
const rulers = [FONT_FILE, BOLD_FONT_FILE].map((font) => new PDFDocument({ font, autoFirstPage: false }));
textMetrics.width = ({ fontSize, fontWeight }, text) =>
  rulers[fontWeight === 'bold' ? 1 : 0].fontSize(fontSize ?? FONT_PX).widthOfString(String(text ?? '').trim());

async function toSvg(chart: Chart): Promise<string> {
  const { spec } = compile(toVegaLite(chart) as unknown as TopLevelSpec);
  const errors: unknown[] = [];
  // JupyterLab would look for a file elsewhere than Node does, and a saved notebook would not hold the data.
  const fetched = spec.data?.find((data) => 'url' in data);
  if (fetched) throw new Error('its data is a "url"; read the rows in the cell, and give them as "values"');
  const view = new vega.View(vega.parse(spec), { renderer: 'none', logLevel: vega.Error });
  // Vega logs its errors and carries on with a half-drawn chart.
  (view as unknown as { error: (error: unknown) => void }).error = (error) => errors.push(error);
  resetSVGDefIds();
  const svg = await view.toSVG();
  view.finalize();
  if (errors.length > 0) throw errors[0];
  return svg;
}

export async function draw(chart: Chart): Promise<Picture> {
  const svg = await toSvg(chart).catch((error: Error) => {
    throw new InputError(`Vega-Lite 5 cannot draw this chart: ${String(error.message ?? error).slice(0, 200)}`);
  });
  const [widthPx, heightPx] = /viewBox="0 0 ([\d.]+) ([\d.]+)"/.exec(svg)!.slice(1).map(Number);
  return { svg, widthPx, heightPx };
}

const pngOptions = (zoom: number): ResvgRenderOptions => ({
  font: { loadSystemFonts: false, fontFiles: [FONT_FILE, BOLD_FONT_FILE], defaultFontFamily: FONT },
  fitTo: { mode: 'zoom', value: zoom },
});

export const toPng = ({ svg }: Picture, zoom = PRINT_ZOOM): Buffer => new Resvg(svg, pngOptions(zoom)).render().asPng();

/** An opaque square as Vega writes it: its middle, its corner from there, its sides, and its colour. */
const SQUARE =
  /<path transform="translate\(([^,]+),([^)]+)\)" d="M([^,]+),([^h]+)(h[\d.]+v[\d.]+h-[\d.]+Z)" (fill="[^"]+") stroke-width="2" opacity="1"\/>/g;
const HEAVY_SVG_LETTERS = 1e6;

/** The PDF writer spends 10 kB and 0.1 ms on each element, so each run of squares of one colour becomes one path. */
export function withSquaresJoined(svg: string): string {
  let last = { end: -1, fill: '' };
  const pieces: string[] = [];
  for (const { 0: whole, 1: x, 2: y, 3: left, 4: top, 5: sides, 6: fill, index } of svg.matchAll(SQUARE)) {
    if (index !== last.end || fill !== last.fill)
      pieces.push(last.end < 0 ? svg.slice(0, index) : `"/>${svg.slice(last.end, index)}`, `<path ${fill} d="`);
    pieces.push(`M${(+x + +left).toFixed(3)},${(+y + +top).toFixed(3)}${sides}`);
    last = { end: index + whole.length, fill };
  }
  return last.end < 0 ? svg : `${pieces.join('')}"/>${svg.slice(last.end)}`;
}

/** The PDF writer refuses a length of 0 in a dash, and Vega's own solid line is "1,0". */
const withoutZeroDashes = (svg: string): string =>
  svg.replace(/ stroke-dasharray="[^"]*"/g, (dashes) =>
    /"[\d.]+,0"/.test(dashes) ? '' : dashes.replace(/(?<=[",])0(?=[",])/g, '0.001'),
  );

async function toPdf({ svg: drawn, widthPx, heightPx }: Picture): Promise<Buffer> {
  const svg = withoutZeroDashes(drawn);
  const size = [widthPx / PX_PER_PT, heightPx / PX_PER_PT];
  const pdf = new PDFDocument({ size, margin: 0, font: FONT_FILE, info: { CreationDate: new Date(0) } });
  const fontCallback = (_family: string, isBold: boolean): string => (isBold ? BOLD_FONT_FILE : FONT_FILE);
  const options = { width: widthPx, height: heightPx, assumePt: true, fontCallback };
  drawSvg(pdf.scale(1 / PX_PER_PT), svg.length > HEAVY_SVG_LETTERS ? withSquaresJoined(svg) : svg, 0, 0, options);
  pdf.end();
  const pieces: Buffer[] = [];
  for await (const piece of pdf) pieces.push(piece as Buffer);
  return Buffer.concat(pieces);
}

export const svgFile = (stem: string, { svg }: Picture): Record<string, string> => ({ [`${stem}.svg`]: `${svg}\n` });

/** The picture as `stem`.svg, .png and .pdf, ready for writeFiles. */
export async function pictureFiles(stem: string, picture: Picture): Promise<Record<string, string | Buffer>> {
  // The PNG is drawn on a thread of its own meanwhile.
  const [image, pdf] = await Promise.all([renderAsync(picture.svg, pngOptions(PRINT_ZOOM)), toPdf(picture)]);
  return { ...svgFile(stem, picture), [`${stem}.png`]: image.asPng(), [`${stem}.pdf`]: pdf };
}
