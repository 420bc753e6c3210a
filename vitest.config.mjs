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

export default defineConfig({
  test: {
    globalSetup: 'test/set-up.ts',
    projects: [
      // These mock no module, so a worker loads the library once for all its files.
      {
        test: {
          name: 'quick',
          include: ['test/{unit,kernel}/*.test.ts'],
          isolate: false,
          setupFiles: 'test/restore.ts',
          ...LIMITS,
        },
      },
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
