// The first playground: the same users, planned with the ASR and with the SR.
import type { Point } from '../../planner/map/places';
import type { UserStatus } from '../../planner/plan/plan';
import type { Dropped } from '../worker/files';
import type { PlanAnswer, PlanInput, User } from '../worker/plan';
import { answering, MissingFiles } from './answers';
import { fill, find, html, offerDownloads, onFiles, report, set, write } from './dom';
import { Lane, MissingLocation, runAlone } from './lane';
import { describeUser, PlanMap, statusIcon } from './plan-map';
import type { Edits } from './plan-map';
import { change, FRAME_KEYS, geographicIn, offerReset, sharedScenario, values, watch } from './settings';

/** Up to this many users can be dragged, are listed, and are kept in the address. */
const MOST_USERS = 200;
const NOBODY = 'none';
const KEYS = [...FRAME_KEYS, 'slots', 'threshold', 'facing', 'users', 'usersFile', 'location'] as const;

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

/** A round radius that holds every user. */
function radiusFor(users: readonly { xM: number | null; yM: number | null }[]): number {
  const farthestM =
    users.reduce((most, { xM, yM }) => Math.max(most, Math.abs(xM ?? 0), Math.abs(yM ?? 0)), 0) / 1.08 || 100;
  const decade = 10 ** Math.floor(Math.log10(Math.max(10, farthestM)));
  return decade * [1, 1.5, 2, 3, 5, 10].find((step) => step * decade >= farthestM)!;
}

export function startPlan(): void {
  const section = find('#plan');
  const [fileMessages, rows] = ['.file-messages', '.reasons tbody'].map((name) => find(name, section));
  const lane = new Lane();
  let users: User[] = [];
  /** In place of `users`, for rays and for crowds. */
  let file: Dropped | undefined;
  /** The last file that was opened, for as long as the users are as it left them. */
  let opened: { dropped: Dropped; users: string } | undefined;
  /** The map keeps its scale through edits, so that it does not move under a drag. */
  let scale = { users: '', radiusM: radiusFor(MARKET_SQUARE) };
  let scatterings = 0;

  function edited(next: User[]): void {
    scale.users = packUsers(next);
    change({ users: scale.users, usersFile: '' });
  }
  // A user cannot stand on the repeater.
  const isFree = ({ xM, yM }: Point): boolean => Math.hypot(xM, yM) >= 1;
  const edits: Edits = {
    move: (id, to) => isFree(to) && edited(users.map((user) => (user.id === id ? { ...user, ...to } : user))),
    remove: (id) => edited(users.filter((user) => user.id !== id)),
    add: (at) => {
      if (file || users.length >= MOST_USERS)
        return report(fileMessages, undefined, [
          `users can be edited only while they are at most ${MOST_USERS}, and have no rays`,
        ]);
      let number = users.length + 1;
      while (users.some(({ id }) => id === String(number))) number += 1;
      if (isFree(at)) edited([...users, { id: String(number), ...at }]);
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
    const unplaced = asr.users.filter(({ xM }) => xM === null).length;
    const remarks = [
      ...(listed.length < asr.users.length ? [`These are the first ${MOST_USERS}; schedule.csv has all.`] : []),
      ...(unplaced > 0
        ? [`The rays do not say where ${unplaced} of the users stand, so the maps leave them out.`]
        : []),
    ];
    write(find('.unlisted', section), remarks.join(' '));
  }

  const replan = answering(section, async () => {
    const { facing, usersFile } = values;
    if (file?.file.name !== usersFile) file = undefined;
    if (usersFile && !file) throw new MissingFiles([usersFile]);
    users = file ? [] : unpackUsers(values.users);
    if (scale.users !== values.users) scale = { users: values.users, radiusM: radiusFor(users) };
    // The worker starts first, and the markers move meanwhile.
    const asked = lane.ask('planUsers', input());
    const from = file;
    if (!file) for (const map of maps) map.place(users, scale.radiusM);
    const answer = await asked;
    if (!answer || from !== file) return undefined;
    return () => {
      for (const map of maps) {
        if (file) map.place([], radiusFor(answer.asr.users));
        map.show(answer, facing);
      }
      listReasons(answer);
      write(find('.score', section), `The ASR serves ${answer.asr.served}, and the SR ${answer.sr.served}.`);
      write(find('.input-name', section), file?.file.name ?? 'users.csv');
      return answer.warnings;
    };
  });

  async function open(dropped: Dropped): Promise<void> {
    const attempt = (opened = { dropped, users: values.users });
    const read = await runAlone('readDropped', { ...input(), users: dropped, most: MOST_USERS }).catch(
      (error: Error) => error,
    );
    if (opened !== attempt) return;
    if (read instanceof Error) {
      if (read instanceof MissingLocation) find('[name=location]', section).closest('details')!.open = true;
      return report(fileMessages, read);
    }
    report(fileMessages, undefined, read.warnings);
    file = read.users ? undefined : dropped;
    attempt.users = read.users ? packUsers(read.users) : '';
    change({ users: attempt.users, usersFile: file?.file.name ?? '' }, true);
  }

  onFiles(section, ([dropped, ...others]) =>
    others.length > 0 ? report(fileMessages, new Error('drop one file of users at a time')) : open(dropped),
  );
  // Latitudes are turned into metres as a file is read.
  watch(['location'], () => opened?.users === values.users && open(opened.dropped));
  rows.addEventListener(
    'click',
    ({ target }) => target instanceof HTMLButtonElement && edits.remove(target.dataset.id!),
  );
  const actions: Record<string, () => unknown> = {
    add: async () => {
      const [{ xM, yM }] = await runAlone('scatter', { count: 1, drop: ++scatterings });
      // The drop is over 100 m, and the map may be smaller.
      const [eastM, northM] = [xM, yM].map((metres) => Number(((metres * scale.radiusM) / 100).toFixed(1)));
      edits.add({ xM: eastM, yM: northM });
    },
    market: () => change({ users: '', usersFile: '' }),
    scatter: async () =>
      change({ users: packUsers(await runAlone('scatter', { count: 40, drop: ++scatterings })), usersFile: '' }),
  };
  for (const [name, act] of Object.entries(actions)) {
    find(`[data-action=${name}]`, section).addEventListener('click', () => {
      report(fileMessages, undefined);
      act();
    });
  }
  offerReset(section, KEYS, () => (opened = undefined));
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
