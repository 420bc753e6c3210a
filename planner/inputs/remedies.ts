// What a caller can say to mend a fault in a file. A site file and the playground have their own words for each.
import { quote } from '../../lib/errors';
import type { Term } from '../../lib/message';

const FLAGS = {
  columns: '--column',
  txNode: '--tx',
  timeStep: '--step',
  users: '--users',
  rxSet: '--rx-set',
  withinM: '--within',
  carrierPhaseGhz: '--add-carrier-phase',
  tracedPowerDbm: '--traced-power',
  positions: '--positions',
  patternColumns: '--pattern-column',
  cut: '--pattern-cut',
  boresightDeg: '--pattern-boresight',
  peakDbi: '--pattern-peak',
  position: '--position',
  location: '--location',
  missingLocation: '--location LAT,LON, or site.latitudeDeg and site.longitudeDeg',
};

export type RemedyKind = keyof typeof FLAGS;

/** In place of a header: one that the caller is to fill in, or none. */
const BLANKS = ['HEADER', 'YOURS', ''];

function asFlags(kind: RemedyKind, value: Term['value']): string {
  const flag = FLAGS[kind];
  if (value === undefined) return flag;
  // An angle may be negative, and must not pass for another flag.
  if (typeof value !== 'object') return `${flag}${kind === 'boresightDeg' ? '=' : ' '}${value}`;
  return Object.entries(value)
    .map(
      ([name, given]) =>
        `${flag} ${name}=${typeof given === 'number' || BLANKS.includes(given) ? given : quote(given)}`,
    )
    .join(' ');
}

/** A `value` in capitals stands for one that the caller is to fill in. */
export const remedy = (kind: RemedyKind, value?: Term['value']): Term => ({ kind, value, text: asFlags(kind, value) });

export const isRemedy = ({ kind }: Term): boolean => Object.hasOwn(FLAGS, kind);
