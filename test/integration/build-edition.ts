import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

/** Builds the web edition once, for every test that reads it. */
export default function buildEdition(project) {
  const folder = join(project.getProvidedContext().scratch, 'host é', 'a sub-path');
  execFileSync(process.execPath, [join(project.config.root, 'tools', 'web.mjs'), '--out', folder]);
  project.provide('edition', folder);
}
