// Each front end words a remedy as it offers it, checks its folder first, and reads back what it writes.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { changeSite, InputError, loadSite, planCell, readUsers, saveRays, traceSite } from '../../entries';
import { toCsv } from '../../lib/formats/text/output';
import { worded } from '../../lib/message';
import { parseUsers } from '../../planner/inputs/users';
import { SAVED_FILES } from '../../planner/node/save';
import { PAGE_WORDING } from '../../web/worker/wording';
import { asr, example, expectRefusal, fileWith, root, scratch } from '../support';
import { at, collection } from '../towns';

const fault = (name) => join(root, 'test', 'faults', name);
const street = example('street/site.json');
const thrownBy = (action) => {
  try {
    action();
  } catch (error) {
    return error;
  }
};

describe('a remedy', () => {
  const rays = fault('rays-two-transmitters.csv');

  test('is a flag in a plan, a key in a site file, and neither on the page', () => {
    expectRefusal(['plan', rays], /choose one of .* with --tx\n/);
    expect(() => loadSite(street, { users: rays })).toThrow(
      /with "txNode" \(in a site file, replace the file’s name by \{ "file": …, "txNode": … \}\)$/,
    );
    expect(worded(thrownBy(() => readUsers(rays)).said, PAGE_WORDING)).toMatch(/this page has no such option/);
  });

  test('can be pasted into the site file', () => {
    const users = fileWith('id,latitude,longitude\na,20,400\n');
    expect(() => loadSite(street, { users })).toThrow('use "columns": { "x_m": "longitude" } and y_m');
    expect(
      loadSite(street, { users: { file: users, columns: { x_m: 'longitude', y_m: 'latitude' } } }).users,
    ).toMatchObject([{ xM: 400 }]);
  });

  test.each(readdirSync(fault('.')).filter((name) => name.endsWith('.csv')))(
    'for %s names no flag to a site',
    (name) => {
      const changes = { [name.startsWith('pattern') ? 'pattern' : 'users']: fault(name) };
      let said;
      const error = thrownBy(() => (said = planCell(loadSite(street, changes)).warnings.join()));
      if (error) expect(error).toBeInstanceOf(InputError);
      expect(said ?? error.message).not.toMatch(/ --[a-z]|\[object/);
    },
  );

  test('is never found in a user’s own text', () => {
    const users = fileWith('id,x_m,y_m\na --tx b,oops --step,1\n');
    expect(thrownBy(() => loadSite(street, { users })).message).not.toMatch(/txNode|timeStep/);
  });
});

describe('--out', () => {
  const COMMANDS = [
    ['cell', street, '--search', '--set', 'search.stepDeg=90'],
    ['plan', example('market-square.csv')],
    ['trace', street],
  ];

  test.each([...COMMANDS, ['sweep', '--drops', '2']].map((args) => [args]))(
    'of %j is refused before any work',
    (args) => {
      for (const out of [fileWith(''), join(fileWith(''), 'below')])
        expectRefusal([...args, '--out', out], /^error: .*a file is in the way/);
    },
  );

  test('is checked for every file that would be written, and the check leaves nothing', () => {
    const { cell, cellOnGlobe, search, plan, rays } = SAVED_FILES;
    [[...cell, ...cellOnGlobe, ...search], plan, rays].forEach((names, i) => {
      const out = scratch();
      mkdirSync(join(out, 'taken', names.at(-1)), { recursive: true });
      expectRefusal([...COMMANDS[i], '--out', join(out, 'taken')], /^error: .*a folder or device is in the way/);
      asr(...COMMANDS[i], '--out', join(out, 'free'));
      expect([readdirSync(out), readdirSync(join(out, 'free'))]).toEqual([['free', 'taken'], names.toSorted()]);
    });
  });
});

describe('an id', () => {
  const IDS = [
    '+49-30-123',
    '-7',
    '=1+1',
    '@home',
    "'+already",
    "''=twice",
    "'plain",
    '＋wide',
    'a,"b";c',
    'A1',
    'a1',
    '1',
    '1.0',
  ];

  test('is read back from any table that we write', () => {
    const id = fc.string({ unit: fc.constantFrom(...`'+-=@＝",;|#%a1é`), minLength: 1, maxLength: 5 });
    const isReadBack = (own) => parseUsers('t.csv', toCsv([{ id: own, x_m: -1, y_m: 2 }]))[0].id === own;
    fc.assert(fc.property(id, isReadBack), { seed: 1, numRuns: 1000 });
  });

  test('keeps its apostrophe in a map, which we never guard', () => {
    const point = { type: 'Feature', properties: { id: "'+1" }, geometry: { type: 'Point', coordinates: [9, 45] } };
    expect(parseUsers('t.geojson', collection(point))[0].id).toBe("'+1");
  });

  test('ties traced rays to the site’s own users', () => {
    const users = IDS.map((id, i) => ({ id, ...at(20 + 3 * i, 5) }));
    const stations = { baseStation: at(-50, 0, 20), repeater: at(0, 0, 6) };
    const traced = changeSite(null, { ...stations, users, buildings: [], footprints: { model: 'traced' } });
    const out = scratch();
    saveRays(out, traceSite(traced));
    const rays = Object.fromEntries(['direct', 'access', 'backhaul'].map((link) => [link, `${link}-rays.csv`]));
    writeFileSync(join(out, 'site.json'), JSON.stringify({ ...stations, rays, users }));
    const expected = planCell(traced).users.map(({ id, snrDb }) => ({
      id,
      snrDb: { asr: expect.closeTo(snrDb.asr, 4) },
    }));
    for (const changes of [{}, { users: 'receivers.csv' }])
      expect(planCell(loadSite(join(out, 'site.json'), changes)).users).toMatchObject(expected);
  });
});
