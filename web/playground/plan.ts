// The first playground: the same users, planned with the ASR and with the SR.
import type { Point } from '../../lib/site/places';
import type { UserStatus } from '../../lib/site/plan';
import type { Dropped } from '../worker/files';
import type { PlanAnswer, PlanInput, User } from '../worker/plan';
import { fill, find, html, offerDownloads, onFiles, report, set, write } from './dom';
import { Lane, runAlone } from './lane';
import { describeUser, PlanMap, statusIcon } from './plan-map';
import type { Edits } from './plan-map';
import { change, FRAME_KEYS, geographicIn, INITIAL, sharedScenario, values, watch } from './settings';

/** Up to this many users can be dragged, are listed, and are kept in the address. */
const MOST_USERS = 200;
const NOBODY = 'none';
const KEYS = [...FRAME_KEYS, 'threshold', 'facing', 'users', 'usersFile', 'location'] as const;

const packUsers = (users: User[]): string =>
  users.map(({ id, xM, yM, heightM }) => [encodeURIComponent(id), xM, yM, heightM ?? []].flat().join(',')).join(';') ||
  NOBODY;

function unpackUsers(text: string): User[] {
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

/** A round radius that holds every user. A drag reaches a little beyond it, without changing it. */
function radiusFor(users: readonly { xM: number | null; yM: number | null }[]): number {
  const farthestM = users.reduce((most, { xM, yM }) => Math.max(most, Math.abs(xM ?? 0), Math.abs(yM ?? 0)), 0) / 1.09;
  const decade = 10 ** Math.floor(Math.log10(Math.max(100, farthestM)));
  return decade * [1, 1.5, 2, 3, 5, 10].find((step) => step * decade >= farthestM)!;
}

export function startPlan(): void {
  const section = find('#plan');
  const [messages, fileMessages, rows] = ['.messages', '.file-messages', '.reasons tbody'].map((name) =>
    find(name, section),
  );
  const lane = new Lane();
  let users: User[] = [];
  /** In place of `users`, for rays and for crowds. */
  let file: Dropped | undefined;
  let newestFile: Dropped | undefined;
  let scatterings = 0;

  function setUsers(next: User[]): void {
    newestFile = undefined;
    change({ users: packUsers(next), usersFile: '' });
  }
  // A user cannot stand on the repeater.
  const isFree = ({ xM, yM }: Point): boolean => Math.hypot(xM, yM) >= 1;
  const edits: Edits = {
    move: (id, to) => isFree(to) && setUsers(users.map((user) => (user.id === id ? { ...user, ...to } : user))),
    remove: (id) => setUsers(users.filter((user) => user.id !== id)),
    add: (at) => {
      if (file || users.length >= MOST_USERS)
        return report(fileMessages, undefined, [
          `users can be edited only while they are at most ${MOST_USERS}, and have no rays`,
        ]);
      let number = users.length + 1;
      while (users.some(({ id }) => id === String(number))) number += 1;
      if (isFree(at)) setUsers([...users, { id: String(number), ...at }]);
    },
  };
  const maps = (['asr', 'sr'] as const).map(
    (name) => new PlanMap(find(`[data-repeater=${name}]`, section), name, edits),
  );

  function input(): PlanInput {
    const { threshold, slots, lambda, facing } = values;
    const site = { facingAzimuthDeg: facing, ...geographicIn(values.location) };
    return { scenario: { ...sharedScenario(), plan: { threshold, slots, lambda }, site }, users: file ?? users };
  }

  function listReasons({ asr, sr }: PlanAnswer): void {
    const listed = asr.users.slice(0, MOST_USERS);
    const blankRow = (): Element =>
      html('tr', {}, html('th', { scope: 'row' }), html('td'), html('td'), html('td', {}, html('button', {}, '×')));
    fill(rows, listed, blankRow, (row, user, i) => {
      write(row.children[0], user.id);
      [user, sr.users[i]].forEach((own, side) =>
        write(set(row.children[side + 1], { class: own.status }), describeUser(own)),
      );
      set(find('button', row), { 'aria-label': `Remove ${user.id}`, 'data-id': user.id }).hidden = !!file;
    });
    write(
      find('.unlisted', section),
      listed.length < asr.users.length ? `These are the first ${MOST_USERS}; schedule.csv has all.` : '',
    );
  }

  async function replan(): Promise<void> {
    const { facing } = values;
    try {
      if (file?.file.name !== values.usersFile) file = undefined;
      users = values.usersFile ? [] : unpackUsers(values.users);
      if (values.usersFile && !file)
        throw new Error(
          `this view was made from the file ${values.usersFile}, which stayed on its owner’s computer; drop it here, or start again`,
        );
      // The worker starts first, and the markers move meanwhile.
      const asked = lane.ask('planUsers', input());
      if (!file) for (const map of maps) map.place(users, radiusFor(users));
      set(section, { 'aria-busy': true });
      const answer = await asked;
      if (!answer) return;
      for (const map of maps) {
        if (file) map.place([], radiusFor(answer.asr.users));
        map.show(answer, facing);
      }
      listReasons(answer);
      write(find('.score', section), `The ASR serves ${answer.asr.served}, and the SR ${answer.sr.served}.`);
      write(find('.input-name', section), file?.file.name ?? 'users.csv');
      report(messages, undefined, answer.warnings);
      set(section, { 'data-failed': false });
    } catch (error) {
      report(messages, error);
      set(section, { 'data-failed': true });
    }
    set(section, { 'aria-busy': lane.busy });
  }

  onFiles(section, async ([dropped, ...others]) => {
    newestFile = dropped;
    try {
      if (others.length > 0) throw new Error('drop one file of users at a time');
      const read = await runAlone('readDropped', { ...input(), users: dropped, most: MOST_USERS });
      if (newestFile !== dropped) return;
      report(fileMessages, undefined, read.warnings);
      if (read.users) return setUsers(read.users);
      file = dropped;
      change({ users: '', usersFile: dropped.file.name });
      // A mended file has its old name, so no setting need have changed.
      void replan();
    } catch (error) {
      if (newestFile === dropped) report(fileMessages, error);
    }
  });
  rows.addEventListener(
    'click',
    ({ target }) => target instanceof HTMLButtonElement && edits.remove(target.dataset.id!),
  );
  const actions: Record<string, () => unknown> = {
    add: async () => {
      const [{ xM, yM }] = await runAlone('scatter', { count: 1, drop: ++scatterings });
      edits.add({ xM, yM });
    },
    scatter: async () => setUsers(await runAlone('scatter', { count: 40, drop: ++scatterings })),
    reset: () => change(Object.fromEntries(KEYS.map((key) => [key, INITIAL[key]]))),
  };
  for (const [name, act] of Object.entries(actions)) {
    find(`[data-action=${name}]`, section).addEventListener('click', () => {
      report(fileMessages, undefined);
      act();
    });
  }
  for (const item of section.querySelectorAll<HTMLElement>('[data-status]'))
    item.prepend(statusIcon(item.dataset.status as UserStatus));
  offerDownloads(section, {
    'users.csv': () => file?.file ?? runAlone('usersCsv', users),
    'scenario.json': () => JSON.stringify(input().scenario, null, 2),
    'schedule.csv': () => runAlone('planFile', input()),
  });
  watch(KEYS, replan);
  void replan();
}
