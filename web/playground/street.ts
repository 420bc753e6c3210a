// The third playground: the street of notebook 10, or the reader's own buildings and users.
import { eastNorthM } from '../../planner/map/places';
import type { Dropped } from '../worker/files';
import type { Street, StreetAnswer, StreetFiles, StreetInput } from '../worker/street';
import { answering, MissingFiles } from './answers';
import { asDropped, find, html, offerDownloads, onFiles, report, write } from './dom';
import { Lane, runAlone } from './lane';
import { change, geographicIn, offerReset, values, watch } from './settings';
import { StreetMap } from './street-map';

const KEYS = [
  'repeaterX',
  'repeaterY',
  'repeaterFacing',
  'repeaterHeight',
  'tilt',
  'isolation',
  'model',
  'blockedLoss',
  'chosenX',
  'chosenY',
  'stationX',
  'stationY',
  'stationHeight',
  'stationAzimuth',
  'origin',
  'buildingsFile',
  'streetUsersFile',
] as const;

/** Which columns of the command line's table are shown, and under which headings. */
const COLUMNS = {
  With: 'With',
  Covered: 'Covered',
  'Alone: mean': 'Mean Mbit/s, alone',
  Median: 'Median Mbit/s, shared',
  '5th percentile (Mbit/s)': '5th percentile, shared',
  Relayed: 'Relayed',
};

const REST_MS = 150;

const example = (name: string): Dropped => asDropped(new File([STREET_FILES[name]], name));
const EXAMPLE = { buildings: example('buildings.geojson'), users: example('users.csv') };
const { origin: EXAMPLE_ORIGIN, baseStation: EXAMPLE_STATION } = JSON.parse(STREET_FILES['site.json']);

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

export function startStreet(): void {
  const section = find('#street');
  const fileMessages = find('.file-messages', section);
  const lane = new Lane();
  const fineLane = new Lane();
  const map = new StreetMap(section);
  let own: Partial<StreetFiles> = {};
  let opened: { key: string; done: Promise<void> } | undefined;
  let answer: StreetAnswer | undefined;
  let drops = 0;
  let asked = 0;

  /** Those of the reader's files that the address names. */
  const named = (): Partial<StreetFiles> => ({
    buildings: own.buildings?.file.name === values.buildingsFile ? own.buildings : undefined,
    users: own.users?.file.name === values.streetUsersFile ? own.users : undefined,
  });

  function files(): StreetFiles {
    const { buildings, users } = named();
    const missing = [buildings ? '' : values.buildingsFile, users ? '' : values.streetUsersFile].filter(Boolean);
    if (missing.length > 0) throw new MissingFiles(missing);
    return buildings ? { buildings, users } : { ...EXAMPLE, ...(users && { users }) };
  }

  function input(): StreetInput {
    const { repeaterX: xM, repeaterY: yM, repeaterHeight: heightM, repeaterFacing, tilt, isolation } = values;
    const { stationX, stationY, stationHeight, stationAzimuth, model } = values;
    return {
      ...files(),
      origin: geographicIn(values.origin)!,
      baseStation: {
        xM: stationX,
        yM: stationY,
        heightM: stationHeight,
        azimuthDeg: stationAzimuth,
        downtiltDeg: EXAMPLE_STATION.downtiltDeg,
      },
      repeater: { xM, yM, heightM, facingAzimuthDeg: repeaterFacing, downtiltDeg: tilt, isolationDb: isolation },
      footprints: { model, blockedExtraLossDb: model === 'traced' ? 0 : values.blockedLoss },
      chosen: { xM: values.chosenX, yM: values.chosenY },
    };
  }

  function showTable({ rows }: StreetAnswer, hasUsers: boolean): void {
    const cells = (row: StreetAnswer['rows'][number]): HTMLElement[] =>
      Object.keys(COLUMNS).map((key, i) => html(i === 0 ? 'th' : 'td', {}, String(row[key])));
    find('thead', section).replaceChildren(
      html('tr', {}, ...Object.values(COLUMNS).map((name) => html('th', {}, name))),
    );
    find('tbody', section).replaceChildren(...rows.map((row) => html('tr', {}, ...cells(row))));
    write(
      find('.counted', section),
      hasUsers ? 'the users, who are the dots' : 'the squares, since there are no users',
    );
  }

  function show(planned: StreetAnswer, { users }: StreetInput): string[] {
    map.show((answer = planned));
    showTable(planned, users !== undefined);
    return planned.warnings;
  }

  /** Replaces a draft once the stations have come to rest. It has a worker of its own, so it holds up no move. */
  async function refine(given: StreetInput, turn: number): Promise<void> {
    await new Promise((rested) => setTimeout(rested, REST_MS));
    const fine = turn === asked && (await fineLane.ask('planStreet', given).catch((error: Error) => error));
    if (!fine || turn !== asked) return;
    if (fine instanceof Error) report(find('.messages', section), fine);
    else report(find('.messages', section), undefined, show(fine, given));
    map.markDraft(false);
  }

  const replan = answering(section, async () => {
    const turn = ++asked;
    const isDraft = values.model === 'traced';
    find('[name=blockedLoss]', section).parentElement!.hidden = isDraft;
    map.markDraft(false);
    const given = input();
    const key = JSON.stringify([given.buildings.serial, given.users?.serial, given.origin]);
    if (opened?.key !== key)
      opened = {
        key,
        done: runAlone('openStreet', given).then((street) => void (opened?.key === key && map.open(street))),
      };
    await opened.done;
    if (opened.key !== key) return undefined;
    map.place();
    const planned = await lane.ask('planStreet', { ...given, isDraft });
    if (!planned || opened.key !== key) return undefined;
    return () => {
      if (isDraft && turn === asked) {
        map.markDraft(true);
        void refine(given, turn);
      }
      return show(planned, given);
    };
  });

  /** Takes the files only if they can be read, so that a bad one leaves the view as it was. */
  async function adopt(dropped: Dropped[], inputName: string | undefined, isNewest: () => boolean): Promise<void> {
    const next: Partial<StreetFiles> = {};
    for (const each of dropped) {
      const kind = (inputName as keyof StreetFiles) ?? ((await holdsBuildings(each)) ? 'buildings' : 'users');
      if (next[kind]) throw new Error('drop one file of buildings, one of users, or one of each');
      next[kind] = each;
    }
    const { buildings, users } = { ...named(), ...next };
    // A link's file, or a mended one, keeps the stations where they are. Another town may come under the same name.
    const town = next.buildings && (await runAlone('openStreet', { buildings: next.buildings }));
    const elsewhere = town && !(next.buildings!.file.name === values.buildingsFile && holdsRepeater(town)) && town;
    const origin = elsewhere ? elsewhere.origin : geographicIn(values.origin);
    if (users)
      await runAlone('openStreet', {
        buildings: buildings ?? EXAMPLE.buildings,
        users,
        origin: buildings ? origin : EXAMPLE_ORIGIN,
      });
    if (!isNewest()) return;
    own = { buildings, users };
    const moved = elsewhere && {
      origin: `${elsewhere.origin.latitudeDeg}, ${elsewhere.origin.longitudeDeg}`,
      ...{ stationX: elsewhere.baseStation.xM, stationY: elsewhere.baseStation.yM },
      ...{ repeaterX: elsewhere.repeater.xM, repeaterY: elsewhere.repeater.yM },
      ...{ chosenX: elsewhere.chosen.xM, chosenY: elsewhere.chosen.yM },
    };
    const buildingsFile = buildings?.file.name ?? values.buildingsFile;
    change(
      { buildingsFile, streetUsersFile: users?.file.name ?? (elsewhere ? '' : values.streetUsersFile), ...moved },
      true,
    );
  }

  onFiles(section, (dropped, inputName) => {
    const thisDrop = ++drops;
    report(fileMessages, undefined);
    adopt(dropped, inputName, () => thisDrop === drops).catch(
      (error) => thisDrop === drops && report(fileMessages, error),
    );
  });
  offerReset(section, [...KEYS, 'show'], () => (drops += 1));
  offerDownloads(section, {
    'site.zip': async () => (await runAlone('streetZip', input())) as Uint8Array<ArrayBuffer>,
  });
  watch(KEYS, replan);
  watch(['show'], () => answer && map.show(answer));
  void replan();
}
