// Errors and warnings that keep their data, so that each front end can word a remedy in the way that it offers it.

/** A part of a message that is data: a remedy such as naming a column, or a parameter's value. */
export interface Term {
  kind: string;
  value?: string | number | Record<string, string | number>;
  /** Its usual words, which for a remedy are those of the command line. */
  text: string;
}

export type Message = string | readonly (string | Term)[];

/** How one front end words a message's terms. */
export interface Wording {
  wordsFor: (term: Term) => string;
  /** What follows an error or a warning that has these terms. */
  footnote?: (terms: readonly Term[]) => string;
}

export const USUAL_WORDING: Wording = { wordsFor: ({ text }) => text };

/** A template whose values may be terms, or other messages. */
export function message(texts: TemplateStringsArray, ...values: (Message | Term | number)[]): Message {
  const partsOf = (value: Message | Term | number = ''): Message | Term =>
    typeof value === 'number' ? String(value) : value;
  const parts = texts.flatMap((text, i) => [text, partsOf(values[i])].flat());
  return parts.every((part) => typeof part === 'string') ? parts.join('') : parts;
}

export const termsOf = (said: Message): Term[] =>
  typeof said === 'string' ? [] : said.filter((part) => typeof part !== 'string');

export function worded(said: Message, { wordsFor, footnote }: Wording = USUAL_WORDING): string {
  if (typeof said === 'string') return said;
  const words = said.map((part) => (typeof part === 'string' ? part : wordsFor(part)));
  return words.join('') + (footnote?.(termsOf(said)) ?? '');
}

/** The same message, with each term passed through `change`. */
export const withTerms = (said: Message, change: (term: Term) => Term): Message =>
  typeof said === 'string' ? said : said.map((part) => (typeof part === 'string' ? part : change(part)));
