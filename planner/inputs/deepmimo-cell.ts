// A cell's users and all three of its links, from one DeepMIMO scenario with a transmitter at each station.
import { readFrom, readingsOf } from '../../lib/reading';
import type { Spot } from '../map/skyline';
import type { UserChoices } from './choices';
import { parseDeepMimo } from './deepmimo';
import type { Folder } from './deepmimo';
import type { SiteUser, TracedUser } from './site-user';

const placeOf = ({ xM, yM, heightM }: Partial<Spot>): string => [xM, yM, heightM].map((m) => m!.toFixed(2)).join();

export function parseDeepMimoCell(
  folder: Folder,
  { baseStation, repeater }: Record<'baseStation' | 'repeater', Spot>,
  choices: Pick<UserChoices, 'users' | 'withinM' | 'rxSet'>,
): { users: SiteUser[]; rays: Record<'access' | 'direct' | 'backhaul', TracedUser[]> } {
  const backhaul = parseDeepMimo(folder, {}, { from: baseStation, to: repeater });
  // A tracer with no links between masts needs a receiver at the repeater, and that one is no user.
  const isUser = (receiver: Spot): boolean => placeOf(receiver) !== placeOf(backhaul[0]);
  const direct = parseDeepMimo(folder, choices, { from: baseStation, keeps: isUser });
  const reached = new Set(direct.map(placeOf));
  const isChosen = (receiver: Spot): boolean =>
    reached.has(placeOf(receiver)) ||
    (isUser(receiver) &&
      choices.users === undefined &&
      Math.hypot(receiver.xM - baseStation.xM, receiver.yM - baseStation.yM) <= (choices.withinM ?? Infinity));
  const relayed = parseDeepMimo(folder, { rxSet: choices.rxSet }, { from: repeater, keeps: isChosen });

  // AODT lists under each transmitter only the receivers that it reaches, so rows are matched by their places.
  const others = relayed.filter((user) => !reached.has(placeOf(user))).map((user) => ({ ...user, id: `r${user.id}` }));
  const users = [...direct, ...others].map(({ id, xM, yM, heightM }) => ({ id, xM: xM!, yM: yM!, heightM }));
  const pathsAt = new Map(relayed.map((user) => [placeOf(user), user.paths]));
  const access = users.map((user) => ({ ...user, paths: pathsAt.get(placeOf(user)) ?? [] }));
  return { users, rays: { access: readFrom(access, ...readingsOf(relayed)), direct, backhaul } };
}
