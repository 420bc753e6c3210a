// The third playground: the street of notebook 10, or the reader's own buildings and users.
import type { Dropped } from '../worker/files';
import type { StreetAnswer, StreetFiles, StreetInput } from '../worker/street';
import { asDropped, find, html, offerDownloads, onFiles, report, set } from './dom';
import { Lane, runAlone } from './lane';
import { change, geographicIn, INITIAL, values, watch } from './settings';
import { StreetMap } from './street-map';

const KEYS = [
  'repeaterX',
  'repeaterY',
  'repeaterFacing',
  'repeaterHeight',
  'tilt',
  'isolation',
  'blockedLoss',
  'stationX',
  'stationY',
  'stationHeight',
  'stationAzimuth',
  'origin',
  'buildingsFile',
  'streetUsersFile',
] as const;

const example = (name: string): Dropped => asDropped(new File([STREET_FILES[name]], name));
const EXAMPLE = { buildings: example('buildings.geojson'), users: example('users.csv') };
const { downtiltDeg: stationTiltDeg } = JSON.parse(STREET_FILES['site.json']).baseStation;

/** GeoJSON with areas in it is buildings, and anything else is users. The zero bytes are those of UTF-16. */
async function holdsBuildings({ file }: Dropped): Promise<boolean> {
  const head = await file
    .slice(0, 2 ** 22)
    .text()
    .catch(() => '');
  return /"(Multi)?Polygon"/.test(head.replaceAll('\0', ''));
}

export function startStreet(): void {
  const section = find('#street');
  const [messages, fileMessages] = ['.messages', '.file-messages'].map((name) => find(name, section));
  const [lane, map] = [new Lane(), new StreetMap(section)];
  let own: Partial<StreetFiles> = {};
  let opened: { key: string; done: Promise<void> } | undefined;
  let answer: StreetAnswer | undefined;
  let [replans, drops] = [0, 0];

  function files(): StreetFiles {
    const named = (name: string, dropped?: Dropped): Dropped | undefined => {
      if (name === '' || dropped?.file.name === name) return name ? dropped : undefined;
      throw new Error(
        `this view was made from the file ${name}, which stayed on its owner’s computer; drop it here, or start again`,
      );
    };
    const [buildings, users] = [named(values.buildingsFile, own.buildings), named(values.streetUsersFile, own.users)];
    return buildings ? { buildings, users } : { ...EXAMPLE, ...(users && { users }) };
  }

  function input(): StreetInput {
    const { repeaterX: xM, repeaterY: yM, repeaterHeight: heightM, repeaterFacing, tilt, isolation } = values;
    const { stationX, stationY, stationHeight, stationAzimuth } = values;
    return {
      ...files(),
      origin: geographicIn(values.origin)!,
      baseStation: {
        xM: stationX,
        yM: stationY,
        heightM: stationHeight,
        azimuthDeg: stationAzimuth,
        downtiltDeg: stationTiltDeg,
      },
      repeater: { xM, yM, heightM, facingAzimuthDeg: repeaterFacing, downtiltDeg: tilt, isolationDb: isolation },
      footprints: { blockedExtraLossDb: values.blockedLoss },
    };
  }

  function showTable({ rows }: StreetAnswer): void {
    const cells = (row: object): HTMLElement[] =>
      Object.values(row).map((cell, i) =>
        i === 0 ? html('th', { scope: 'row' }, String(cell)) : html('td', {}, String(cell)),
      );
    find('thead', section).replaceChildren(
      html('tr', {}, ...Object.keys(rows[0]).map((name) => html('th', { scope: 'col' }, name))),
    );
    find('tbody', section).replaceChildren(...rows.map((row) => html('tr', {}, ...cells(row))));
  }

  async function replan(): Promise<void> {
    const thisPlan = ++replans;
    set(section, { 'aria-busy': true });
    try {
      const given = input();
      const key = JSON.stringify([given.buildings.serial, given.users?.serial, given.origin]);
      if (opened?.key !== key)
        opened = {
          key,
          done: runAlone('openStreet', given).then((street) => void (opened?.key === key && map.open(street))),
        };
      await opened.done;
      if (thisPlan !== replans) return;
      map.place();
      const planned = await lane.ask('planStreet', given);
      if (!planned || opened.key !== key) return;
      map.show((answer = planned));
      showTable(answer);
      report(messages, undefined, answer.warnings);
      set(section, { 'data-failed': false });
    } catch (error) {
      if (thisPlan !== replans) return;
      report(messages, error);
      set(section, { 'data-failed': true });
    }
    set(section, { 'aria-busy': thisPlan !== replans });
  }

  /** Takes the files only if they can be read, so that a bad one leaves the view as it was. */
  async function adopt(dropped: Dropped[], inputName: string | undefined, isNewest: () => boolean): Promise<void> {
    const next: Partial<StreetFiles> = {};
    for (const each of dropped) {
      const kind = (inputName as keyof StreetFiles) ?? ((await holdsBuildings(each)) ? 'buildings' : 'users');
      if (next[kind]) throw new Error('drop one file of buildings, one of users, or one of each');
      next[kind] = each;
    }
    // The file that a link names, or a mended one, keeps the stations where they are.
    const elsewhere = next.buildings && next.buildings.file.name !== values.buildingsFile;
    const buildings = next.buildings ?? (values.buildingsFile ? own.buildings : undefined);
    const users = next.users ?? (elsewhere || !values.streetUsersFile ? undefined : own.users);
    if (!buildings && values.buildingsFile) throw new Error(`drop ${values.buildingsFile} first, or start again`);
    const origin = elsewhere ? undefined : geographicIn(values.origin);
    const street = await runAlone('openStreet', { buildings: buildings ?? EXAMPLE.buildings, users, origin });
    if (!isNewest()) return;
    own = { buildings, users };
    const { baseStation, repeater } = street;
    change({
      buildingsFile: buildings?.file.name ?? '',
      streetUsersFile: users?.file.name ?? (elsewhere ? '' : values.streetUsersFile),
      ...(elsewhere && {
        origin: `${street.origin.latitudeDeg}, ${street.origin.longitudeDeg}`,
        ...{ stationX: baseStation.xM, stationY: baseStation.yM, repeaterX: repeater.xM, repeaterY: repeater.yM },
      }),
    });
    // A mended file has its old name, so no setting need have changed.
    void replan();
  }

  onFiles(section, (dropped, inputName) => {
    const thisDrop = ++drops;
    report(fileMessages, undefined);
    adopt(dropped, inputName, () => thisDrop === drops).catch(
      (error) => thisDrop === drops && report(fileMessages, error),
    );
  });
  find('[data-action=reset]', section).addEventListener('click', () => {
    drops += 1;
    report(fileMessages, undefined);
    change(Object.fromEntries(KEYS.map((key) => [key, INITIAL[key]])));
  });
  offerDownloads(section, {
    'site.zip': async () => (await runAlone('streetZip', input())) as Uint8Array<ArrayBuffer>,
  });
  watch(KEYS, replan);
  watch(['show'], () => answer && map.show(answer));
  void replan();
}
