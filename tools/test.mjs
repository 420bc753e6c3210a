// npm test [-- STAGE…]: runs the named stages, or all.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { basename, join } from 'node:path';
import { executeWithAnswers } from './answers.mjs';
import { forEachNotebook, notebookNames, withScratch } from './execute.mjs';
import { writeGallery } from './gallery.mjs';
import { Failure, main, note, root } from './process.mjs';
import { setUpNode, TSC } from './setup-node.mjs';
import { setUpPython } from './setup-python.mjs';
import { staleFiles } from './stale.mjs';

/** @type {(script: string, ...args: string[]) => Promise<void>} */
async function node(script, ...args) {
  const [status] = await once(spawn(process.execPath, [script, ...args], { cwd: root, stdio: 'inherit' }), 'close');
  if (status !== 0) throw new Failure(`${basename(script)} failed; see above.`);
}
/** @param {string[]} path */
const installed = (...path) => join(root, 'node_modules', ...path);

/** @param {string} python */
async function checkNotebooks(python) {
  const stale = await withScratch(async (scratch) => {
    await forEachNotebook(notebookNames(), (name) => executeWithAnswers(python, name, scratch));
    writeGallery(scratch);
    return staleFiles(root, scratch);
  });
  if (stale.length > 0) throw new Failure(`${stale.join('\n')}\nRun "npm start" and commit what it writes.`);
  note('Every notebook, figure and result is up to date.');
}

/** @param {string[]} stages */
async function checkSources(stages) {
  const checks = await Promise.allSettled([
    stages.includes('lint') && node(installed('eslint', 'bin', 'eslint.js'), '.'),
    stages.includes('lint') && node(installed('prettier', 'bin', 'prettier.cjs'), '--check', '.'),
    stages.includes('types') && node(TSC, '--project', 'tools'),
    stages.includes('types') && node(TSC, '--project', 'web'),
  ]);
  for (const check of checks) if (check.status === 'rejected') throw check.reason;
}

/** The stages of one step run side by side.
 * @type {{stages: string[], run: (stages: string[], python: string) => Promise<void>}[]} */
const STEPS = [
  { stages: ['lint', 'types'], run: checkSources },
  {
    stages: ['unit', 'workbook'],
    run: (stages) =>
      node(installed('vitest', 'vitest.mjs'), 'run', '--reporter=verbose', ...stages.map((stage) => `test/${stage}`)),
  },
  { stages: ['notebooks'], run: (_, python) => checkNotebooks(python) },
];

await main(async () => {
  const all = STEPS.flatMap(({ stages }) => stages);
  const wanted = process.argv.length > 2 ? process.argv.slice(2) : all;
  const unknown = wanted.find((stage) => !all.includes(stage));
  if (unknown) throw new Failure(`There is no stage "${unknown}". The stages are ${all.join(', ')}.`);
  setUpNode();
  const python = await setUpPython();
  for (const step of STEPS) {
    const stages = step.stages.filter((stage) => wanted.includes(stage));
    if (stages.length === 0) continue;
    note(`\n== ${stages.join(' and ')}`);
    await step.run(stages, python);
  }
});
