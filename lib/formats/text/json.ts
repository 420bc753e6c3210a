import { printParseErrorCode, visit } from 'jsonc-parser';
import { InputError, quote, within } from '../../errors';

export type JsonObject = Record<string, unknown>;

function asObject(value: unknown): JsonObject {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new InputError('expected a JSON object, in { }');
  }
  return value as JsonObject;
}

const DEEPEST = 100;

/** Takes each item of one list as it is parsed, and leaves the list empty, so that a large file is never held whole. */
export interface ListTaker {
  /** Of the list, in the outermost object. An outermost list is taken too. */
  key: string;
  take: (item: unknown) => void;
}

/** JSON as people write it: comments and trailing commas are allowed, and a repeated key is not. */
export function parseJson(file: string, text: string, taker?: ListTaker): unknown {
  const fail = (line: number, column: number, fault: string): never => {
    throw new InputError(`${file}, line ${line + 1}, column ${column + 1}: ${fault}`);
  };
  const whole: unknown[] = [];
  const open: { value: unknown[] | JsonObject; key: string; isTaken?: boolean }[] = [{ value: whole, key: '' }];
  const add = (item: unknown): void => {
    const { value, key, isTaken } = open[open.length - 1];
    if (isTaken) taker!.take(item);
    else if (Array.isArray(value)) value.push(item);
    else value[key] = item;
  };
  const begin = (value: unknown[] | JsonObject, line: number, column: number): void => {
    const isTaken = taker && Array.isArray(value) && open.length <= 2 && (open[1]?.key ?? taker.key) === taker.key;
    if (open.push({ value, key: '', isTaken }) > DEEPEST + 1)
      fail(line, column, `brackets are nested over ${DEEPEST} deep; is this the right file?`);
  };
  const end = (): void => add(open.pop()!.value);
  const visitor: Parameters<typeof visit>[1] = {
    onObjectBegin: (_offset, _length, line, column) => begin({}, line, column),
    onArrayBegin: (_offset, _length, line, column) => begin([], line, column),
    onObjectEnd: end,
    onArrayEnd: end,
    onLiteralValue: add,
    onObjectProperty: (key, _offset, _length, line, column) => {
      const object = open[open.length - 1];
      if (key === '__proto__') fail(line, column, 'unknown key "__proto__"');
      if (Object.hasOwn(object.value, key)) fail(line, column, `the key ${quote(key)} is repeated; keep one`);
      object.key = key;
    },
    onError: (code, _offset, _length, line, column) => {
      const fault = printParseErrorCode(code).replace(/\B[A-Z]/g, ' $&');
      fail(line, column, `not valid JSON (${fault.toLowerCase()}); check quotes, commas and brackets`);
    },
  };
  visit(text, visitor, { allowTrailingComma: true });
  return whole[0];
}

export function parseJsonObject(file: string, text: string): JsonObject {
  const value = parseJson(file, text);
  return within(file, () => asObject(value));
}

/** Converts each non-blank line of a JSON Lines file. Errors name the line. */
export function mapJsonLines<T>(file: string, text: string, convert: (line: JsonObject) => T): T[] {
  let number = 1;
  let counted = 0;
  return Array.from(text.matchAll(/\S[^\n]*/g), ({ 0: line, index }) => {
    for (; counted < index; counted++) if (text[counted] === '\n') number++;
    counted += line.length;
    return within(`${file}, line ${number}`, () => {
      let value: unknown;
      try {
        value = JSON.parse(line.trim());
      } catch (error) {
        throw new InputError(`not valid JSON (${(error as Error).message}); each line must be one whole object`);
      }
      return convert(asObject(value));
    });
  });
}

/** As `mapJsonLines`, for objects that may also have been indented, or gathered in one list. */
export function mapJsonObjects<T>(file: string, text: string, convert: (object: JsonObject) => T): T[] {
  if (/^\s*\{.*[^,\s] *\} *(\n|$)/.test(text)) return mapJsonLines(file, text, convert);
  const objects = parseJson(file, `[${text.replace(/\}(?=[^\S\n]*\n\s*\{)/g, '},')}\n]`) as unknown[];
  return objects.flat().map((object, index) => within(`${file}, object ${index + 1}`, () => convert(asObject(object))));
}
