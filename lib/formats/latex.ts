// A table as LaTeX, for a paper to \input.
import { InputError, naming, quote, refuseUnknownKeys, warnOnce } from '../errors';
import { cellText, isEstimate, tableCells } from './text/cells';
import type { Cell } from './text/cells';
import { latexText } from './text/latex';

export interface LatexOptions {
  /** Plain text. With it, the table is a numbered float. */
  caption?: string;
  /** For \ref, such as "tab:gains". It needs a caption. */
  label?: string;
}

/** LaTeX lets a tabular run off the foot of the page, so a longer table is set in parts. */
const MOST_LINES = 36;
/** LaTeX can hold only so many floats until it has placed them. */
const MOST_WAITING_FLOATS = 10;
/** A longer text is wrapped, at a width that holds at least `letters` on a line. */
const WRAP = { aboveLetters: 40, width: '16em', letters: 25 };

const isNumeric = (cell: Cell): boolean => typeof cell === 'number' || isEstimate(cell);
const isWrapped = (text: string): boolean => text.length > WRAP.aboveLetters;

/** In a text, a hyphen is a minus sign only where it starts a number, as in "λ = -1" but not in "UE-1". */
function withMinusSigns(cell: Cell): string {
  return cellText(cell).replace(isNumeric(cell) ? /-/g : /(?<=^|[\s([=,])-(?=\.?\d)/g, '−');
}

/** The rows in runs that each fit a page. */
function inParts(rows: string[][]): string[][][] {
  const parts: string[][][] = [[]];
  let lines = 0;
  for (const row of rows) {
    const height = Math.max(1, ...row.filter(isWrapped).map((text) => Math.ceil(text.length / WRAP.letters)));
    if (lines > 0 && lines + height > MOST_LINES) {
      parts.push([]);
      lines = 0;
    }
    parts.at(-1)!.push(row);
    lines += height;
  }
  return parts;
}

function checkLatexOptions(options: LatexOptions): void {
  if (typeof options !== 'object' || !options) throw new InputError('write the options as { caption, label }');
  refuseUnknownKeys(options, ['caption', 'label']);
  const { caption, label } = options;
  if (caption !== undefined && typeof caption !== 'string') throw new InputError('a caption must be text');
  if (label === undefined) return;
  if (typeof label !== 'string' || !/^[\w:.-]+$/.test(label))
    throw new InputError(`${quote(String(label))} cannot be a label; use letters, digits and any of : . - _`);
  if (caption === undefined) throw new InputError('a label refers to the number of a caption; give a caption too');
}

/**
 * Rows as a LaTeX table that pdflatex compiles with no package. Numbers have four digits, an estimate has its
 * interval, and all text is escaped. A character that pdflatex lacks is written as its code, with a warning.
 * @param rows As for `nb.table`. A nested value gets a column of its own, such as `snrDb.asr`.
 * @param options With a `caption` it is a float, which a `label` names; without, a bare tabular.
 */
export function latexTable(rows: readonly object[], options: LatexOptions = {}): string {
  checkLatexOptions(options);
  const { caption, label } = options;
  const cells = tableCells(rows);
  const { columns, body } = cells.columns.length > 0 ? cells : { columns: ['(no data)'], body: [] };
  const lacking = new Set<string>();

  const cellOf = (text: string): string => {
    const latex = latexText(text, lacking);
    return isWrapped(text) ? `\\parbox[t]{${WRAP.width}}{\\raggedright ${latex}\\strut}` : latex;
  };
  const lineOf = (texts: string[]): string => `  ${texts.map(cellOf).join(' & ')} \\\\`;
  const alignment = columns.map((_, i) => (body.every((row) => row[i] === null || isNumeric(row[i])) ? 'r' : 'l'));
  const tabularOf = (part: string[][]): string[] => [
    `\\begin{tabular}{${alignment.join('')}}`,
    '  \\hline',
    lineOf(columns.map(withMinusSigns)),
    '  \\hline',
    ...part.map(lineOf),
    '  \\hline',
    '\\end{tabular}',
  ];
  const floatOf = (part: string[][], i: number): string[] => [
    ...(i > 0 && i % MOST_WAITING_FLOATS === 0 ? ['\\clearpage'] : []),
    '\\begin{table}[htbp]',
    '\\centering',
    ...(i > 0 ? ['\\addtocounter{table}{-1}'] : []),
    `\\caption{${i > 0 ? '(continued)' : latexText(withMinusSigns(caption), lacking)}}`,
    ...(i === 0 && label ? [`\\label{${label}}`] : []),
    '\\smallskip',
    ...tabularOf(part),
    '\\end{table}',
  ];

  const parts = inParts(body.map((row) => row.map(withMinusSigns)));
  const latex = parts.map(caption === undefined ? tabularOf : floatOf).map((lines) => `${lines.join('\n')}\n`);
  const warnings = naming([...lacking], 'pdflatex has no font for these characters, so their codes are shown', String);
  warnings.forEach(warnOnce);
  return warnings.map((text) => `% ${text}\n`).join('') + latex.join('\n');
}
