// The cells of a table for people to read, whether a notebook shows it or LaTeX sets it.
import { InputError } from '../../errors';
import type { Estimate } from '../../sweep/statistics';
import { flatRows } from './output';
import type { TableValue } from './output';

export type Cell = TableValue | Estimate | undefined;

export const MISSING = 'n/a';

/**
 * An estimate and its 95% interval, such as "1.60 (1.59 to 1.61)".
 * @param decimals 2 by default.
 */
export function withInterval(estimate: Estimate | null | undefined, decimals = 2): string {
  if (!estimate) return MISSING;
  const [mean, low, high] = [estimate.mean, estimate.low, estimate.high].map((value) => value?.toFixed(decimals));
  return low === undefined ? mean! : `${mean} (${low} to ${high})`;
}

export const isEstimate = (cell: Cell): cell is Estimate => typeof cell === 'object' && cell !== null && 'mean' in cell;

/** A number has four digits, an estimate its interval, and a missing value a dash. */
export function cellText(cell: Cell): string {
  if (isEstimate(cell)) return withInterval(cell);
  if (typeof cell === 'number' && !Number.isInteger(cell)) return String(Number(cell.toPrecision(4)));
  return String(cell ?? '–');
}

/** The first `mostRows` rows, with a column for each nested value. An estimate or a list stays in one cell. */
export function tableCells(given: readonly object[], mostRows = Infinity): { columns: string[]; body: Cell[][] } {
  if (!Array.isArray(given)) throw new InputError('a table needs a list of rows, such as [{ x: 1, y: 2 }]');
  const isWhole = (value: object): boolean => 'mean' in value || Symbol.iterator in value;
  const rows = flatRows(given.slice(0, mostRows), isWhole);
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const body = rows.map((row) => columns.map((column) => (Object.hasOwn(row, column) ? row[column] : null)));
  return { columns, body };
}
