// Compares saved notebooks, figures and results with fresh ones by what they show, since their bytes differ between
// machines. docs/architecture.md gives the reasons for the tolerances.
import { existsSync, readFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { filesIn } from './execute.mjs';

/**
 * @typedef {object} Tolerance
 * @property {number} relative For data.
 * @property {number} absolute For data near 0.
 * @property {number} lastDigits For a decimal in a notebook's text, in units of its last place.
 * @property {number} px For a place in a drawing.
 * @property {number} shade For the mean of a block of pixels, out of 255.
 */

/** @type {Tolerance} */
const TIGHT = { relative: 2e-5, absolute: 2e-9, lastDigits: 0, px: 0.01, shade: 4 };
/** The max-min search magnifies the last bit of a sine, so this holds for whatever names that codebook.
 * @type {Tolerance} */
const MAX_MIN = { relative: 1e-3, absolute: 2e-3, lastDigits: 1, px: 0.5, shade: 32 };
const BLOCK_PX = 8;

const NUMBER = /([-−]?\d+(?:\.\d+)?(?:e[-+]?\d+)?)/;
const SVG_PLACES = /( (?:d|transform|[xy][12]?|width|height|viewBox)="[^"]*")/;
const PDF_PLACES = /(^[-\d. ]+ (?:m|l|c|re|cm|Tm)$)/m;

/** @typedef {(saved: string, fresh: string) => boolean} Match */

/** Texts whose parts that `pattern` captures match, and whose other parts are equal.
 * @type {(pattern: RegExp, match: Match) => Match} */
const partwise = (pattern, match) => (saved, fresh) => {
  const a = saved.split(pattern);
  const b = fresh.split(pattern);
  return a.length === b.length && a.every((part, i) => part === b[i] || (i % 2 === 1 && match(part, b[i])));
};

/** @param {string} text */
const toNumber = (text) => Number(text.replace('−', '-'));

/** Counts must be equal.
 * @type {(tolerance: Tolerance, lastDigits?: number) => Match} */
const sameData = ({ relative, absolute }, lastDigits = 0) =>
  partwise(NUMBER, (saved, fresh) => {
    const a = toNumber(saved);
    const b = toNumber(fresh);
    const decimals = Math.max(...[saved, fresh].map((text) => /\.(\d+)$/.exec(text)?.[1].length ?? 0));
    if (!/[.e]/.test(saved + fresh)) return a === b;
    const printed = decimals > 0 ? 1.001 * lastDigits * 10 ** -decimals : 0;
    return Math.abs(a - b) <= Math.max(absolute, relative * Math.abs(a), printed);
  });

/** @type {(places: RegExp, tolerance: Tolerance) => Match} */
const sameDrawing = (places, { px }) =>
  partwise(
    places,
    partwise(NUMBER, (a, b) => Math.abs(toNumber(a) - toNumber(b)) <= px),
  );

/** A PDF with its streams unpacked, and without the lengths and offsets that follow from their packing.
 * @param {Buffer} pdf */
const unpacked = (pdf) =>
  pdf
    .toString('latin1')
    .replace(/(?<=\nxref\n)[^]*?(?=trailer)|(?<=\nstartxref\n)\d+/g, '')
    .replace(
      /\/Length \d+\n([^>]*>>\nstream\n)([^]*?)(?=\nendstream)/g,
      (_, header, stream) =>
        header +
        (header.includes('FlateDecode') ? inflateSync(Buffer.from(stream, 'latin1')).toString('latin1') : stream),
    );

/** @type {(saved: Buffer, fresh: Buffer, tolerance: Tolerance) => Promise<boolean>} */
async function samePixels(saved, fresh, { shade }) {
  if (saved.equals(fresh)) return true;
  // Loaded here, because the scripts import this file before they install the packages.
  const { PNG } = await import('pngjs');
  const a = PNG.sync.read(saved);
  const b = PNG.sync.read(fresh);
  if (a.width !== b.width || a.height !== b.height) return false;
  const across = Math.ceil(a.width / BLOCK_PX);
  const sums = new Int32Array(4 * across * Math.ceil(a.height / BLOCK_PX));
  for (let i = 0; i < a.data.length; i++) {
    const x = (i >> 2) % a.width;
    const y = (i >> 2) / a.width;
    sums[4 * (Math.floor(y / BLOCK_PX) * across + Math.floor(x / BLOCK_PX)) + (i & 3)] += a.data[i] - b.data[i];
  }
  return sums.every((sum) => Math.abs(sum) <= shade * BLOCK_PX ** 2);
}

/** `key` is the nearest MIME type or "text" above the values, which says how to compare them.
 * @type {(saved: any, fresh: any, tolerance: Tolerance, key?: string) => Promise<boolean>} */
async function sameJson(saved, fresh, tolerance, key = '') {
  if (saved === fresh) return true;
  if (typeof saved !== typeof fresh || saved === null || fresh === null) return false;
  if (key === 'image/png' && typeof saved === 'string')
    return samePixels(Buffer.from(saved, 'base64'), Buffer.from(fresh, 'base64'), tolerance);
  if (typeof saved !== 'object')
    return sameData(tolerance, key.startsWith('text') ? tolerance.lastDigits : 0)(`${saved}`, `${fresh}`);
  if (Object.keys(saved).sort().join() !== Object.keys(fresh).sort().join()) return false;
  for (const name of Object.keys(saved)) {
    const kind = key || (name === 'text' || name.includes('/') ? name : '');
    if (!(await sameJson(saved[name], fresh[name], tolerance, kind))) return false;
  }
  return true;
}

/** A LaTeX table, with its minus signs as part of their numbers.
 * @param {Buffer} latex */
const signed = (latex) => `${latex}`.replaceAll('$-$', '-');

/** @type {Record<string, (saved: Buffer, fresh: Buffer, tolerance: Tolerance) => boolean | Promise<boolean>>} */
const SAME = {
  '.csv': (saved, fresh, tolerance) => sameData(tolerance)(`${saved}`, `${fresh}`),
  '.tex': (saved, fresh, tolerance) => sameData(tolerance, tolerance.lastDigits)(signed(saved), signed(fresh)),
  '.json': (saved, fresh) => sameJson(JSON.parse(`${saved}`), JSON.parse(`${fresh}`), TIGHT),
  '.ipynb': (saved, fresh, tolerance) => sameJson(JSON.parse(`${saved}`), JSON.parse(`${fresh}`), tolerance),
  '.svg': (saved, fresh, tolerance) => sameDrawing(SVG_PLACES, tolerance)(`${saved}`, `${fresh}`),
  '.pdf': (saved, fresh, tolerance) => sameDrawing(PDF_PLACES, tolerance)(unpacked(saved), unpacked(fresh)),
  '.png': samePixels,
};

/** Whether the file at `path` shows the same in both workbooks.
 * @type {(saved: string, fresh: string, path: string) => Promise<boolean>} */
export async function showsTheSame(saved, fresh, path) {
  const [a, b] = [saved, fresh].map((folder) => readFileSync(join(folder, path)));
  if (a.equals(b)) return true;
  const ending = extname(path);
  const results = ['.csv', '.json'].map((end) => join(fresh, 'data', 'results', basename(path, ending) + end));
  const about = ending === '.ipynb' ? [b] : results.filter(existsSync).map((file) => readFileSync(file));
  try {
    return await SAME[ending](a, b, /max-min/i.test(about.join()) ? MAX_MIN : TIGHT);
  } catch {
    // A damaged file, or one of a kind that must match to the byte.
    return false;
  }
}

/** How the notebooks, figures and results in `saved` differ from those just made in `fresh`.
 * @type {(saved: string, fresh: string) => Promise<string[]>} */
export async function staleFiles(saved, fresh) {
  const differing = [];
  for (const path of filesIn(fresh)) {
    if (!existsSync(join(saved, path))) differing.push(`${path} is missing`);
    else if (!(await showsTheSame(saved, fresh, path))) differing.push(`${path} is stale`);
  }
  const orphans = ['figures', join('data', 'results')]
    .flatMap((folder) => filesIn(join(saved, folder)).map((path) => join(folder, path)))
    .filter((path) => !existsSync(join(fresh, path)) && !/(^|[\\/])\./.test(path));
  return [...differing, ...orphans.map((path) => `${path} is made by no notebook; delete it`)];
}
