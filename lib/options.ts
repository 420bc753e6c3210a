// Objects of options, in which a key that is passed over would leave its default in force unnoticed.
import { distance } from 'fastest-levenshtein';
import { describeUnknownKey, InputError } from './errors';

const plain = (key: string): string => key.toLowerCase().replace(/[\s_-]/g, '');
const sortedLetters = (word: string): string => [...word].sort().join('');

/** The known key that `key` is a slip for: in its case or separators, by letters swapped, or by one letter or two. */
function meantBy(key: string, known: readonly string[]): string | undefined {
  const given = plain(key);
  return known.find((name) => {
    const right = plain(name);
    if (given[0] !== right[0]) return false;
    return (
      distance(given, right) <= (right.length > 8 && given.length <= right.length ? 2 : 1) ||
      sortedLetters(given) === sortedLetters(right)
    );
  });
}

const warned = new Set<string>();

/** On standard error, and once however many calls deserve it. */
export function warnOnce(text: string): void {
  if (!warned.has(text)) console.warn(`warning: ${text}`);
  warned.add(text);
}

/** Words for each stray key that is surely a slip for an absent one, or that ends in one, as "userWeights" does. */
export function misspellings(given: object, known: readonly string[]): { text: string; isSure: boolean }[] {
  const found = [];
  for (const key in given) {
    if (known.includes(key)) continue;
    const absent = known.filter((name) => (given as Record<string, unknown>)[name] === undefined);
    const meant = meantBy(key, absent);
    const nearest = meant ?? absent.find((name) => plain(key).endsWith(name));
    if (nearest) found.push({ text: describeUnknownKey(key, [nearest]), isSure: meant !== undefined });
  }
  return found;
}

/** For data, which may carry labels of the caller's own: only a key that looks like a slip is remarked on. */
export function refuseMisspelt(given: object, known: readonly string[]): void {
  for (const { text, isSure } of misspellings(given, known)) {
    if (isSure) throw new InputError(text);
    warnOnce(text);
  }
}

/** Refuses a misspelt option, and warns of any other that is unknown. */
export function checkOptions(options: object, known: readonly string[]): void {
  for (const key in options) {
    if (known.includes(key)) continue;
    const meant = meantBy(key, known);
    if (meant && !(meant in options)) throw new InputError(describeUnknownKey(key, [meant]));
    warnOnce(`the option ${JSON.stringify(key)} is unknown, and has no effect; the options are ${known.join(', ')}`);
  }
}
