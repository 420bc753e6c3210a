import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join } from 'node:path';
import { LIMITS } from '../../lib/limits';
import { onFile, readBytes, readText } from '../../lib/node/read';
import type { PatternTable } from '../../lib/radio/element';
import type { Reading } from '../../lib/reading';
import type { Site } from '../site/site';
import { parseSite } from '../site/site-file';
import type { SiteFileChanges } from '../site/site-file';
import type { SiteFolder } from '../site/named-files';
import type { UserChoices } from '../inputs/choices';
import { parseDeepMimo } from '../inputs/deepmimo';
import type { Folder } from '../inputs/deepmimo';
import { parsePattern } from '../inputs/pattern/pattern';
import type { PatternChoices } from '../inputs/pattern/pattern';
import type { SiteUser } from '../inputs/site-user';
import { parseUsers, withPositions } from '../inputs/users';
import { decodeMap } from '../map/conversions';
import type { MapSource } from '../map/conversions';

/** Undefined where `source` is a plain file. */
function openFolder(source: string): Folder | undefined {
  if (!onFile(source, () => statSync(source)).isDirectory()) return undefined;
  const bytes = (name: string): Uint8Array => onFile(join(source, name), () => readBytes(join(source, name)));
  return { path: source.replace(/(?<=.)[\\/]+$/, ''), names: onFile(source, () => readdirSync(source)), bytes };
}

/** The first bytes of a file. */
function readHead(file: string): Uint8Array {
  const descriptor = openSync(file, 'r');
  const head = new Uint8Array(2 ** 16);
  try {
    return head.subarray(0, readSync(descriptor, head));
  } finally {
    closeSync(descriptor);
  }
}

function readMap(source: MapSource): string {
  const { file } = source;
  const { size } = onFile(file, () => statSync(file));
  const bytes = onFile(file, () => (size > LIMITS.fileBytes ? readHead(file) : readBytes(file)));
  return decodeMap(source, bytes, size);
}

/** Users from a table of positions or rays, GeoJSON, KML, GPX, NIST Q-D output, or the folder of a DeepMIMO 4 scenario. */
export function readUsers(source: string, choices: UserChoices = {}): SiteUser[] {
  const folder = openFolder(source);
  const users = folder ? parseDeepMimo(folder, choices) : parseUsers(source, readText(source), choices);
  return choices.positions === undefined
    ? users
    : withPositions(users, readUsers(choices.positions), choices.users === undefined);
}

/** An element pattern from an MSI/Planet file, or from a table of angle (counter-clockwise) and gain. */
export function readPattern(
  file: string,
  choices: PatternChoices = {},
): Required<PatternTable> & { reading?: Reading } {
  return parsePattern(file, readText(file), choices);
}

/** The files that a site file names. Their names count from its own folder. */
export function folderOf(siteFile: string): SiteFolder {
  // A site written on Windows may have its kind of slash.
  const pathOf = (name: string): string =>
    isAbsolute(name) ? name : join(dirname(siteFile), name.replaceAll('\\', '/'));
  return { pathOf, text: readText, map: readMap, folder: openFolder };
}

/** A site file with `changes` made to it, and the files that it names. */
export function loadSite(file: string, changes: SiteFileChanges = {}): Site {
  return parseSite(file, readText(file), folderOf(file), changes);
}
