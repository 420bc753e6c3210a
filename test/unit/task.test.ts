import { afterEach, expect, test, vi } from 'vitest';
import { checkTask } from '../../entries/notebook';
import { Interruption } from '../../lib/errors';

afterEach(() => vi.unstubAllGlobals());

async function shownBy(check) {
  const shown = [];
  vi.stubGlobal('asrKernel', { display: (data) => shown.push(data) });
  await checkTask(check);
  return shown;
}

test('a check that passes shows its sentence', async () =>
  expect(await shownBy(async (need) => (need(true, 'no'), 'It works.'))).toEqual([{ 'text/plain': '✓ It works.' }]));

test('the first fault ends a check, and is shown as plain text', async () => {
  const later = vi.fn();
  expect(await shownBy((need) => (need(false, '<b>*one*</b>'), later()))).toEqual([
    { 'text/plain': 'Not yet: <b>*one*</b>' },
  ]);
  expect(later).not.toHaveBeenCalled();
});

test.each([
  [new RangeError('too far'), 'RangeError: too far'],
  ['words', 'the value words'],
  [null, 'the value null'],
  [{ code: 3 }, 'the value {"code":3}'],
  [{ code: 3n }, 'a value that cannot be shown.'],
])('whatever is thrown is a fault: %#', async (thrown, text) =>
  expect(await shownBy(() => Promise.reject(thrown))).toEqual([{ 'text/plain': `Not yet: your code threw ${text}` }]),
);

test('the stop button’s interruption is passed on', () =>
  expect(shownBy(() => Promise.reject(new Interruption('Stopped')))).rejects.toThrow('Stopped'));
