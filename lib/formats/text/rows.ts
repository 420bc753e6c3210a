// Delimited text, one row at a time, so that memory does not grow with a file's empty rows or unread cells.
import { CsvError, parse } from 'csv-parse/sync';
import { InputError } from '../../errors';

/** A space stands for any run of blanks. */
export const DELIMITERS = [',', ';', '\t', '|', ' '];
/** A quoted cell may run over this many lines that hold a quotation mark. */
const MOST_QUOTED_LINES = 100;
/** Between blanks, a unit in brackets belongs to the name before it, as in CST's "Theta [deg.]". */
const SPACED_CELL = /"[^"]*"|[^\s[(]+(?:\s*[[(][^\])]{0,80}[\])])*/g;
const SIMPLE_CELL = /^(?:"[^"]*"|[^"]*)$/;

export interface Row {
  line: number;
  cells: string[];
}

/** Undefined where a quotation mark is left open. */
export function cellsOf(record: string, delimiter: string): string[] | undefined {
  const pieces =
    delimiter === ' ' ? (record.replace(/^\s*[#%]/, '').match(SPACED_CELL) ?? []) : record.split(delimiter);
  const cells = pieces.map((cell) => cell.trim());
  if (!record.includes('"')) return cells;
  // Starting the parser costs far more than a row does, so it gets only the rows that need it.
  if (delimiter === ' ' || cells.every((cell) => SIMPLE_CELL.test(cell)))
    return cells.map((cell) => cell.replace(/^"|"$/g, '').trim());
  try {
    // Trimming would swallow the tabs round an empty cell.
    const [parsed] = parse(record, {
      delimiter,
      record_delimiter: '\n',
      relax_quotes: true,
      ltrim: delimiter !== '\t',
    });
    return parsed.map((cell) => cell.trim());
  } catch (error) {
    if (error instanceof CsvError) return undefined;
    throw error;
  }
}

/** The rows that hold a letter or a digit. That leaves out empty ones, and rules of dashes. */
export function* rowsOf(file: string, text: string, delimiter: string, linesAbove: number): Generator<Row> {
  const filled = /[\p{L}\p{N}]/gu;
  const endOfLine = (from: number): number => (text.indexOf('\n', from) + 1 || text.length + 1) - 1;
  let line = linesAbove + 1;
  let counted = 0;
  for (let from = 0; ;) {
    filled.lastIndex = from;
    if (!filled.test(text)) return;
    const start = text.lastIndexOf('\n', filled.lastIndex - 1) + 1;
    for (let at = text.indexOf('\n', counted); at >= 0 && at < start; at = text.indexOf('\n', at + 1)) line++;
    counted = start;
    let end = endOfLine(start);
    let cells = cellsOf(text.slice(start, end), delimiter);
    for (let tries = 0; !cells; tries++) {
      const next = text.indexOf('"', end);
      if (next < 0 || tries === MOST_QUOTED_LINES || next - start > 1e6) {
        throw new InputError(`${file}, line ${line}: a quotation mark is not closed; close it or remove it`);
      }
      end = endOfLine(next);
      cells = cellsOf(text.slice(start, end), delimiter);
    }
    yield { line, cells };
    from = end;
  }
}

/** Whether more than `most` lines hold a letter or a digit. Far quicker than reading them. */
export function hasMoreRows(text: string, most: number): boolean {
  const filledLine = /[\p{L}\p{N}][^\n]*/gu;
  let count = 0;
  while (count <= most && filledLine.test(text)) count++;
  return count > most;
}
