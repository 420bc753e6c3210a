// The cells of one kernel. rules.cjs says what a cell means, and this runs it in Node.
const { SourceMap } = require('node:module');
const { runInThisContext } = require('node:vm');
const { cellCompiler, inReadersNames, Scope } = require('./rules.cjs');
const { ts } = require('./compiler.cjs');

const compiler = cellCompiler(ts);
const CELL_FRAME = /cell-\d+:\d+:\d+/g;
const MOST_PLACES = 5;

class Cells {
  scope = new Scope();
  /** Every cell that has been compiled. A stack trace names each by its place here.
   * @type {{count: number, source: string, map: SourceMap}[]} */
  compiled = [];

  /** A function that runs the cell. `count` is its number in Jupyter, or 0 if it has none.
   * @type {(source: string, count: number) => (load: NodeJS.Require) => Promise<{value?: unknown}>} */
  compile(source, count) {
    const { code, map } = compiler.compile(source, Object.keys(this.scope.names));
    const options = { filename: `cell-${this.compiled.length}`, displayErrors: false };
    this.compiled.push({ count, source, map: new SourceMap(JSON.parse(map)) });
    return async (load) => this.scope.run(runInThisContext(`((__dirname) => ${code})`, options)(process.cwd()), load);
  }

  /** tslab's declarations leave out a `var` inside a block. This adds any name that they lack, with no type.
   * @param {string} declarations */
  withMissingNames(declarations) {
    const declared = compiler.parse(declarations, 'cells.d.ts').names;
    const missing = Object.keys(this.scope.names).filter((name) => !declared.includes(name));
    return declarations + missing.map((name) => `declare let ${name}: any;\n`).join('');
  }

  /** A frame such as "cell-3:12:7", as the reader's own cell and line, and the code of that line.
   * @param {string} frame */
  origin(frame) {
    const [index, row, column] = frame.slice('cell-'.length).split(':').map(Number);
    const { count, source, map } = this.compiled[index] ?? {};
    const entry = map?.findEntry(row - 1, column - 1);
    if (!entry || !('originalLine' in entry)) return { place: frame, code: '' };
    const place = `${count ? `cell [${count}]` : 'a cell with no number'}, line ${entry.originalLine + 1}`;
    return { place, code: source.split('\n')[entry.originalLine]?.trim() ?? '' };
  }

  /** The first few lines of the reader's cells in a stack trace.
   * @param {string} stack */
  placesIn(stack) {
    const origins = (stack.match(CELL_FRAME) ?? []).map((frame) => this.origin(frame));
    return [...new Set(origins.map(({ place, code }) => `${place}: ${code}`))].slice(0, MOST_PLACES);
  }

  /** A stack trace with the cells' own line numbers, and without the frames of Node, tslab and this launcher.
   * @param {string} text */
  tidyStack(text) {
    return inReadersNames(text)
      .replace(/\n\s+at .*(node:|evalmachine|[\\/]tslab[\\/]|[\\/]tools[\\/]kernel).*?( \{)?$/gm, '$2')
      .replace(CELL_FRAME, (frame) => this.origin(frame).place);
  }
}

module.exports = { Cells };
