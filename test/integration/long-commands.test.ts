// The command line at size: sweeps that are split, killed and resumed, and a crowd.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { range } from '../../lib/arrays';
import { asr, cli, example, csvRows, expectRefusal, fileWith, read, scratch } from '../support';

const contents = (folder) => ['sweep.json', 'sweep.csv', 'gain.csv'].map((name) => read(folder, name));

test('10,000 users are planned and drawn', () => {
  const file = fileWith(
    `id,azimuth_deg,range_m\n${range(10_000)
      .map((i) => `u${i},${(i * 137.5) % 360},${10 + (i % 97)}`)
      .join('\n')}`,
  );
  const out = scratch();
  expect(JSON.parse(asr('plan', file, '--json', '--out', out).stdout)).toMatchObject({
    served: 8,
    provenOptimal: true,
  });
  expect(csvRows(read(out, 'schedule.csv'))).toHaveLength(10_000);
});

describe('sweep', () => {
  const small = 'sweep --users 10 --slots 1,6 --lambda=-1,2 --thresholds 8:14:3 --drops 301'.split(' ');

  test('shards merge to the same bytes; missing, repeated, mismatched and unfinished ones are refused', () => {
    const [whole, parts, other, merged] = range(4).map(scratch);
    const { stdout } = asr(...small, '--out', whole);
    for (const i of [3, 1]) asr(...small, '--shard', `${i}/3`, '--out', parts);
    expectRefusal(['merge', parts], /missing shard 2\/3/);
    asr(...small, '--shard', '2/3', '--seed', '2', '--out', other);
    expectRefusal(['merge', parts, other], /"seed" differs/);
    asr(...small, '--shard', '2/3', '--out', parts);
    const second = join(parts, 'shard-2-of-3.json');
    expectRefusal(['merge', parts, second], /repeats shard 2\/3/);
    expect(asr('merge', parts, '--out', merged).stdout).toBe(stdout);
    expect(contents(merged)).toEqual(contents(whole));
    writeFileSync(second, JSON.stringify({ ...JSON.parse(read(second)), blocksDone: 1 }));
    expectRefusal(['merge', parts], /unfinished/);
    writeFileSync(second, JSON.stringify({ ...JSON.parse(read(second)), sums: '1 2' }));
    expectRefusal(['merge', parts], /damaged/);
  });

  test.skipIf(spawnSync('parallel', ['--version']).status !== 0)('GNU parallel spreads it', () => {
    const out = scratch();
    const job = [process.execPath, cli, ...small, '--jobs', '1', '--shard', '{}/4', '--out', out];
    spawnSync('parallel', ['--quote', ...job, ':::', '1', '2', '3', '4'], {
      env: { ...process.env, PARALLEL_HOME: scratch() },
    });
    expect(asr('merge', out).stdout).toBe(asr(...small).stdout);
  });

  // Long enough to be saved, after a second, well before it ends.
  const long = ['sweep', '--users', '40', '--drops', '2000'];
  let whole;
  test.each([
    ['SIGKILL', null],
    ['SIGINT', 130],
  ])('after %s it resumes to the same bytes, and only under the same scenario', async (signal, status) => {
    const out = scratch();
    const child = spawn(process.execPath, [cli, ...long, '--jobs', '1', '--out', out]);
    await vi.waitUntil(() => existsSync(join(out, 'sweep.json')), { timeout: 120_000, interval: 5 });
    child.kill(signal);
    expect((await once(child, 'exit'))[0]).toBe(status);
    expect(existsSync(join(out, 'sweep.csv'))).toBe(false);
    expectRefusal([...long, '--subchannels', '9', '--out', out], /"frame.subchannels" differs/);
    expect(asr(...long, '--out', out).stderr).toMatch(/resuming .* after [1-9]\d* drops/);
    if (!whole) asr(...long, '--out', (whole = scratch()));
    expect(contents(out)).toEqual(contents(whole));
  });
});

test('a traced search shows its progress, stops on Ctrl-C and writes nothing', async () => {
  const out = join(scratch(), 'out');
  const search = ['--search', '--set', 'search.wallSpacingM=2', '--out', out];
  const child = spawn(process.execPath, [cli, 'cell', example('district/site.json'), ...search]);
  let told = '';
  child.stderr.on('data', (text) => (told += text));
  await vi.waitUntil(() => /trying mounts: \d+%/.test(told), { timeout: 240_000 });
  child.kill('SIGINT');
  expect([(await once(child, 'exit'))[1], existsSync(out)]).toEqual(['SIGINT', false]);
});
