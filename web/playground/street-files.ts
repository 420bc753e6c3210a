// The street's buildings and users: the example's, or those that a reader drops.
import { eastNorthM } from '../../planner/map/places';
import type { Dropped } from '../worker/files';
import type { Street, StreetFiles } from '../worker/street';
import { MissingFiles } from './answers';
import { asDropped, find, onFiles, report } from './dom';
import { runAlone } from './lane';
import { change, geographicIn, values } from './settings';

const example = (name: string): Dropped => asDropped(new File([STREET_FILES[name]], name));
const EXAMPLE = { buildings: example('buildings.geojson'), users: example('users.csv') };
export const EXAMPLE_SITE = JSON.parse(STREET_FILES['site.json']);

/** What a map of buildings holds, in any format that is read or can be converted. */
const MAP_SIGNS =
  /"(Multi)?Polygon"|"features"\s*:\s*\[\s*\]|<osm[\s>]|"elements"|OSMHeader|CityJSON|<Polygon|POLYGON ?Z? ?\(|^SQLite/;

/** A map with areas, or with nothing, is buildings, and anything else is users. The zero bytes are those of UTF-16. */
async function holdsBuildings({ file }: Dropped): Promise<boolean> {
  const head = await file
    .slice(0, 2 ** 22)
    .text()
    .catch(() => '');
  return /\.(shp|fgb|o5m|osm\.\w+)$/i.test(file.name) || MAP_SIGNS.test(head.replaceAll('\0', ''));
}

/** Whether the repeater, where it is on the globe, is on a street's map. */
function holdsRepeater({ origin, bounds: [westM, southM, eastM, northM] }: Street): boolean {
  const shift = eastNorthM(geographicIn(values.origin)!, origin);
  const xM = values.repeaterX + shift.xM;
  const yM = values.repeaterY + shift.yM;
  return xM >= westM && xM <= eastM && yM >= southM && yM <= northM;
}

/** Which file is which: by the input that it was chosen in, or else by what it holds. */
async function byKind(dropped: Dropped[], inputName?: string): Promise<Partial<StreetFiles>> {
  const files: Partial<StreetFiles> = {};
  for (const each of dropped) {
    const kind = (inputName as keyof StreetFiles) ?? ((await holdsBuildings(each)) ? 'buildings' : 'users');
    if (files[kind]) throw new Error('drop one file of buildings, one of users, or one of each');
    files[kind] = each;
  }
  return files;
}

/** Undefined for a link's file or a mended one, which keeps the stations where they are. Another town may come under the same name. */
async function otherTownIn(buildings: Dropped): Promise<Street | undefined> {
  const town = await runAlone('openStreet', { buildings });
  return buildings.file.name === values.buildingsFile && holdsRepeater(town) ? undefined : town;
}

const startingPlaces = ({ origin, baseStation, repeater, chosen }: Street): Partial<typeof values> => ({
  origin: `${origin.latitudeDeg}, ${origin.longitudeDeg}`,
  stationX: baseStation.xM,
  stationY: baseStation.yM,
  repeaterX: repeater.xM,
  repeaterY: repeater.yM,
  chosenX: chosen.xM,
  chosenY: chosen.yM,
});

export class ChosenFiles {
  private own: Partial<StreetFiles> = {};
  private drops = 0;

  constructor(section: HTMLElement) {
    const messages = find('.file-messages', section);
    onFiles(section, (dropped, inputName) => {
      const thisDrop = ++this.drops;
      const isNewest = (): boolean => thisDrop === this.drops;
      report(messages, undefined);
      this.adopt(dropped, inputName, isNewest).catch((error) => isNewest() && report(messages, error));
    });
  }

  /** The files that the address stands for. */
  inUse(): StreetFiles {
    const { buildings, users } = this.named();
    const missing = [buildings ? '' : values.buildingsFile, users ? '' : values.streetUsersFile].filter(Boolean);
    if (missing.length > 0) throw new MissingFiles(missing);
    return buildings ? { buildings, users } : { ...EXAMPLE, ...(users && { users }) };
  }

  /** A file that is still being read will not be taken. */
  abandonReading(): void {
    this.drops += 1;
  }

  /** Those of the reader's files that the address names. */
  private named(): Partial<StreetFiles> {
    const { buildings, users } = this.own;
    return {
      buildings: buildings?.file.name === values.buildingsFile ? buildings : undefined,
      users: users?.file.name === values.streetUsersFile ? users : undefined,
    };
  }

  /** Takes the files only if they can be read, so that a bad one leaves the view as it was. */
  private async adopt(dropped: Dropped[], inputName: string | undefined, isNewest: () => boolean): Promise<void> {
    const next = await byKind(dropped, inputName);
    const { buildings, users } = { ...this.named(), ...next };
    const otherTown = next.buildings && (await otherTownIn(next.buildings));
    const origin = otherTown?.origin ?? geographicIn(values.origin);
    if (users)
      await runAlone('openStreet', {
        buildings: buildings ?? EXAMPLE.buildings,
        users,
        origin: buildings ? origin : EXAMPLE_SITE.origin,
      });
    if (!isNewest()) return;
    this.own = { buildings, users };
    const buildingsFile = buildings?.file.name ?? values.buildingsFile;
    const streetUsersFile = users?.file.name ?? (otherTown ? '' : values.streetUsersFile);
    change({ buildingsFile, streetUsersFile, ...(otherTown && startingPlaces(otherTown)) }, true);
  }
}
