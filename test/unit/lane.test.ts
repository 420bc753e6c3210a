import { afterEach, expect, test, vi } from 'vitest';

/** A worker that answers only when the test says so. */
const workers = [];
class HeldWorker {
  inputs = [];
  terminated = false;
  onmessage;
  constructor() {
    workers.push(this);
  }
  postMessage({ input }) {
    this.inputs.push(input);
    this.onmessage({ data: 'started' });
  }
  terminate() {
    this.terminated = true;
  }
  reply(data) {
    this.onmessage({ data });
  }
}
vi.stubGlobal('Worker', HeldWorker);
vi.stubGlobal('WORKER_SOURCE', '');
vi.stubGlobal('document', { currentScript: { src: 'file:///assets/playground.js' } });
const { Lane } = await import('../../web/playground/lane');
vi.useFakeTimers();
afterEach(() => void workers.splice(0));

test('of the jobs that wait, only the newest runs, and a fault does not stop the lane', async () => {
  const lane = new Lane();
  const answers = Promise.allSettled([1, 2, 3].map((input) => lane.ask('planUsers', input)));
  workers[0].reply({ error: 'mend it' });
  workers[0].reply({ output: 'third' });
  expect(await answers).toMatchObject([{ reason: { message: 'mend it' } }, { value: undefined }, { value: 'third' }]);
  expect(workers).toMatchObject([{ inputs: [1, 3], terminated: false }]);
});

test('a slow job runs on alone, but gives way to a newer one, and its late answer is not heard', async () => {
  const lane = new Lane();
  const slow = lane.ask('planUsers', 1);
  vi.advanceTimersByTime(60_000);
  expect(workers[0].terminated).toBe(false);
  const quick = lane.ask('planUsers', 2);
  workers[0].reply({ output: 'stale' });
  workers[1].reply({ output: 'fresh' });
  expect([await slow, await quick, workers[0].terminated]).toEqual([undefined, 'fresh', true]);
});
