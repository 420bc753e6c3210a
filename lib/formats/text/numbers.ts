import { InputError, quote } from '../../errors';

const DECIMAL = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
/** 1,234 or 1.234: a decimal, or a whole number with a thousands separator. */
const GROUPED = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** 1,234.5 or 1.234,5 or 1'234: here the grouping mark cannot be taken for the decimal one. */
const PLAINLY_GROUPED =
  /^[+-]?[1-9]\d{0,2}(?:(,)\d{3}(?:,\d{3})*\.\d+|(\.)\d{3}(?:\.\d{3})*,\d+|([\u00a0\u202f'’])\d{3}(?:\3\d{3})*(?:[.,]\d+)?)$/;

function tidy(text: string): string {
  const plain = text.trim().replace('−', '-').replace(/°$/, '');
  const mark = PLAINLY_GROUPED.exec(plain)?.slice(1).find(Boolean);
  return mark ? plain.replaceAll(mark, '') : plain;
}

export const isDecimal = (text: string): boolean => DECIMAL.test(tidy(text));

/** A number with either decimal mark. */
export function parseNumber(text: string): number {
  const tidied = tidy(text);
  if (tidied === '') throw new InputError('the value is empty; give a number');
  const value = DECIMAL.test(tidied) ? Number(tidied.replace(',', '.')) : NaN;
  if (!Number.isFinite(value)) throw new InputError(`${quote(text)} is not a number; write it like 1234.5`);
  return value;
}

const POINT_DECIMAL = /^-?\d{1,30}(\.\d+)?(e[+-]?\d\d?)?$/;

/**
 * A parser for the numeric cells of one table, which refuses a value such as 1,234 unless the other cells settle it.
 * It goes through them all, by `eachCell`, only if it meets such a value.
 */
export function numberParser(
  delimiter: string,
  eachCell: (visit: (cell: string) => void) => void,
): (text: string) => number {
  let decimalMarks: string[] | undefined;
  const findMarks = (): string[] => {
    const [point, comma] = ['.', ','].map((mark) => ({ mark, met: false, proven: false, always: true }));
    eachCell((text) => {
      const cell = tidy(text);
      for (const use of DECIMAL.test(cell) ? [point, comma] : []) {
        const has = cell.includes(use.mark);
        use.met ||= has;
        use.proven ||= has && !GROUPED.test(cell);
        use.always &&= has;
      }
    });
    return [
      [point, comma],
      [comma, point],
    ]
      .filter(([use, other]) =>
        other.met
          ? use.proven && !other.proven
          : use.proven || use.always || use.mark === (delimiter === ';' ? ',' : '.'),
      )
      .map(([{ mark }]) => mark);
  };
  return (text) => {
    if (delimiter === ',' && POINT_DECIMAL.test(text)) return Number(text);
    const tidied = tidy(text);
    const mark = tidied.includes('.') ? '.' : ',';
    if (
      GROUPED.test(tidied) &&
      !(mark === '.' && delimiter === ',') &&
      !(decimalMarks ??= findMarks()).includes(mark)
    ) {
      const whole = tidied.replace(/[.,]/, '');
      const decimal = `${tidied}0`;
      throw new InputError(`${quote(text)} could be a decimal or thousands; write ${decimal} or ${whole}`);
    }
    return parseNumber(text);
  };
}
