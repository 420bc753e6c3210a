import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, normalize } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as library from '../../lib';
import { siteJsonSchema } from '../../lib/formats/site';
import * as helpers from '../../lib/notebook';
import { scenarioGroups, scenarioJsonSchema } from '../../lib/scenario/schema';
import { siteGroups } from '../../lib/site/cell/schema';
import { notebookNames } from '../../tools/execute.mjs';
import { paper, read, root } from '../support';

const filesIn = (folder, ending) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith(ending) && !name.includes('.ipynb_checkpoints'))
    .map((name) => join(root, folder, name));
const notebooks = filesIn('notebooks', '.ipynb');
const cellsOf = (file) => JSON.parse(read(file)).cells;
const proseOf = (file) =>
  file.endsWith('.md')
    ? read(file)
    : cellsOf(file)
        .flatMap((cell) => (cell.outputs ? [] : cell.source))
        .join('');

describe('the docs', () => {
  test('the README’s findings are the sentences that the audit has checked', () => {
    const cells = cellsOf(join(root, 'notebooks', '06-audit.ipynb')).filter(({ metadata }) =>
      metadata.tags?.includes('readme'),
    );
    const sentences = cells.flatMap(({ outputs }) => outputs.map(({ data }) => data['text/markdown'].join('')));
    const listed = /## Which claims hold\n[^]*?\n(- [^]*?)\n\n/.exec(read(root, 'README.md'))[1];
    expect(listed.replace(/\n {2}/g, ' ').split('\n')).toEqual(sentences.map((sentence) => `- ${sentence}`));
  });

  test('every parameter is listed as the schema has it', () => {
    const page = read(root, 'docs', 'formats.md');
    for (const row of helpers.parameterRows(
      paper,
      Object.keys(scenarioGroups).filter((group) => group !== 'sr'),
    )) {
      expect(page).toContain(`| \`${row.Parameter}\` | \`${row.Value}\` | ${row.Default} | ${row.Meaning} |`);
    }
  });

  test('the JSON Schema is the validator’s', () =>
    expect(`${JSON.stringify(scenarioJsonSchema(), null, 2)}\n`).toMatchFileSnapshot(
      join(root, 'data', 'scenarios', 'scenario.schema.json'),
    ));

  test('so is a site’s', () =>
    expect(`${JSON.stringify(siteJsonSchema(), null, 2)}\n`).toMatchFileSnapshot(
      join(root, 'data', 'scenarios', 'site.schema.json'),
    ));

  test('every parameter of a site is listed with its default', () => {
    const page = read(root, 'docs', 'cells.md');
    for (const [group, { shape }] of Object.entries(siteGroups))
      for (const [key, schema] of Object.entries(shape)) {
        const { success, data } = schema.safeParse(undefined);
        const value = success ? `\`${JSON.stringify(data)}\`` : 'required';
        expect(page).toContain(`| \`${group}.${key}\` | ${value} | ${schema.description} |`);
      }
  });

  test('every export is documented', () => {
    const page = read(root, 'docs', 'library.md') + read(root, 'docs', 'notebooks.md');
    expect(Object.keys({ ...library, ...helpers }).filter((name) => !new RegExp(`\`${name}[\`(]`).test(page))).toEqual(
      [],
    );
  });

  test('every link leads to a file', () => {
    for (const file of [
      join(root, 'README.md'),
      ...filesIn('docs', '.md'),
      ...filesIn('figures', '.md'),
      ...notebooks,
    ]) {
      const targets = [...proseOf(file).matchAll(/(?:\]\(|src=")([\w./-]+)[#)"]/g)].map(([, target]) =>
        join(dirname(file), target),
      );
      expect(targets.filter((target) => !existsSync(target))).toEqual([]);
    }
  });
});

test('saved notebooks are small, show each chart as a picture too, and hold no warning or failed finding', () => {
  for (const file of notebooks) {
    expect(statSync(file).size).toBeLessThan(1.5e6);
    const outputs = cellsOf(file).flatMap((cell) => cell.outputs ?? []);
    const charts = outputs.filter(({ data }) => data?.['application/vnd.vegalite.v5+json']);
    expect(charts.length).toBeGreaterThan(0);
    expect(charts.filter(({ data }) => !data['image/png'])).toEqual([]);
    expect(
      outputs.filter(({ name, data }) => name === 'stderr' || /Not so in this|not proven/.test(data?.['text/plain'])),
    ).toEqual([]);
  }
});

test('no line of a code cell is wider than a small JupyterLab window', () => {
  const lines = notebooks.flatMap(cellsOf).flatMap((cell) => (cell.outputs ? cell.source : []));
  expect(lines.filter((line) => line.length > 100)).toEqual([]);
});

test.each(notebookNames())('%s reads as prose, with short cells and an early picture', (name) => {
  const file = join(root, 'notebooks', name);
  const cells = cellsOf(file).filter(({ metadata, outputs }) => outputs?.length || !metadata.jupyter?.source_hidden);
  const linesOf = ({ outputs, metadata, source }) =>
    outputs && !metadata.jupyter?.source_hidden ? source.filter((line) => line.trim()).length : 0;
  const words = proseOf(file)
    .replace(/```[^]*?```|\$\$[^$]+\$\$|\$[^$]+\$/g, '')
    .match(/[a-z]{2,}/gi);
  expect(words.length / helpers.sum(cells.map(linesOf))).toBeGreaterThan(6);
  expect(cells.map(linesOf).filter((lines) => lines >= 10).length).toBeLessThanOrEqual(1);
  const picture = cells.findIndex(({ outputs }) => outputs?.some(({ data }) => data?.['image/png']));
  if (name >= '05') expect(helpers.sum(cells.slice(0, picture + 1).map(linesOf))).toBeLessThan(15);
});

test('figures fit IEEE’s columns with 8 pt text, and PDFs are vector art with their font', () => {
  for (const file of filesIn('figures', '.svg')) {
    const [svg, pdf] = [read(file), read(file.replace(/svg$/, 'pdf'))];
    const widthPt = Number(/MediaBox \[0 0 ([\d.]+)/.exec(pdf)[1]);
    const smallestPx = Math.min(...[...svg.matchAll(/font-size="([\d.]+)/g)].map(([, size]) => Number(size)));
    expect((smallestPx * widthPt) / Number(/ width="([\d.]+)"/.exec(svg)[1]), file).toBeCloseTo(8, 3);
    expect(widthPt / 72, file).toBeLessThanOrEqual(/fig[1356]/.test(file) ? 3.5 : 7.16);
    expect([pdf.includes('DejaVuSans'), pdf.includes('/Subtype /Image')], file).toEqual([true, false]);
  }
});

describe('lib/', () => {
  const sources = filesIn('lib', '.ts');

  test('has no import cycle', () => {
    const importsOf = (file) =>
      [...read(file).matchAll(/(?:from |import\()'(\.[\w./-]*\/[\w-]+)(?:\.js)?'/g)].map(([, path]) =>
        normalize(join(dirname(file), `${path}.ts`)),
      );
    const cleared = new Set();
    const visit = (file, trail) => {
      expect(trail).not.toContain(file);
      if (!cleared.has(file)) for (const next of importsOf(file)) visit(next, [...trail, file]);
      cleared.add(file);
    };
    for (const file of sources) visit(file, []);
  });

  test('exports no value that nothing else uses', () => {
    const texts = new Map(
      [...sources, ...filesIn('test', '.ts'), ...filesIn('tools', 'js'), ...filesIn('web', '.ts')].map((file) => [
        file,
        read(file),
      ]),
    );
    const unused = sources.flatMap((file) =>
      [...texts.get(file).matchAll(/^export (?:async )?(?:function|const|class) (\w+)/gm)]
        .map(([, name]) => name)
        .filter(
          (name) => ![...texts].some(([other, text]) => other !== file && new RegExp(`\\b${name}\\b`).test(text)),
        ),
    );
    expect(unused).toEqual([]);
  });
});
