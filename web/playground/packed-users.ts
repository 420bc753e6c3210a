// The plan's users, as its address holds them.
import type { User } from '../worker/plan';

/** Up to this many users can be dragged, are listed, and are kept in the address. */
export const MOST_USERS = 200;
const NOBODY = 'none';

export const packUsers = (users: User[]): string =>
  users.map(({ id, xM, yM, heightM }) => [encodeURIComponent(id), xM, yM, heightM ?? []].flat().join(',')).join(';') ||
  NOBODY;

export function unpackUsers(text: string): User[] {
  if (text === '') return MARKET_SQUARE;
  const users = (text === NOBODY ? [] : text.split(';')).map((entry): User => {
    const [id, ...numbers] = entry.split(',');
    const [xM, yM, heightM] = numbers.map(parseFloat);
    return { id: new URLSearchParams(`id=${id}`).get('id')!, xM, yM, heightM };
  });
  const sound = users.every(({ id, xM, yM, heightM = 0 }) => id && Number.isFinite(xM + yM + heightM));
  if (sound && users.length <= MOST_USERS && new Set(users.map(({ id }) => id)).size === users.length) return users;
  throw new Error('the users in the address are cut short or garbled; ask for the link again, or start again');
}
