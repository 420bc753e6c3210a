import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** One folder holds all that the tests write, and goes when they end. */
export default function setUp(project) {
  const folder = mkdtempSync(join(tmpdir(), 'asr-tests-'));
  project.provide('scratch', folder);
  return () => rmSync(folder, { recursive: true, force: true });
}
