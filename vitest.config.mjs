import { readdirSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

/** The tests in test/integration and test/kernel take longest, so they start first. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) => +/(integration|kernel)[\\/][^\\/]+$/.test(moduleId);
    return files.toSorted((a, b) => isLong(b) - isLong(a) || a.moduleId.localeCompare(b.moduleId));
  }
}

// The limits only end a test that hangs; no test measures time.
const LIMITS = { testTimeout: 900_000, hookTimeout: 900_000 };

/** A mocked module would outlive its file in a shared worker. */
const mocking = readdirSync('test/unit')
  .map((name) => `test/unit/${name}`)
  .filter((file) => readFileSync(file, 'utf8').includes('vi.mock('));

export default defineConfig({
  test: {
    globalSetup: 'test/set-up.ts',
    projects: [
      // A worker loads the library once for all of these files.
      {
        test: {
          name: 'quick',
          include: ['test/{unit,kernel}/*.test.ts'],
          exclude: mocking,
          isolate: false,
          setupFiles: 'test/restore.ts',
          ...LIMITS,
        },
      },
      { test: { name: 'mocking', include: mocking, ...LIMITS } },
      {
        test: {
          name: 'slow',
          include: ['test/integration/*.test.ts'],
          globalSetup: 'test/integration/build-edition.ts',
          ...LIMITS,
        },
      },
    ],
    // One more than the cores, since tests often wait for a kernel, a browser or npm.
    maxWorkers: Math.min(8, availableParallelism() + 1),
    sequence: { sequencer: LongestFirst },
  },
});
