// The cells of one kernel. rules.cjs says what a cell means, and this runs it in Node.
const { SourceMap } = require('node:module');
const { runInThisContext } = require('node:vm');
const { cellCompiler, Scope } = require('./rules.cjs');
const { ts } = require('./type-check.cjs');

const compiler = cellCompiler(ts);

class Cells {
  scope = new Scope();
  /** @type {SourceMap[]} */
  sourceMaps = [];

  /** A function that runs the cell.
   * @type {(source: string, count: number) => (load: NodeJS.Require) => Promise<{value?: unknown}>} */
  compile(source, count) {
    const { code, map } = compiler.compile(source, Object.keys(this.scope.names));
    this.sourceMaps[count] = new SourceMap(JSON.parse(map));
    const options = { filename: `cell-${count}`, displayErrors: false };
    return async (load) => this.scope.run(runInThisContext(`((__dirname) => ${code})`, options)(process.cwd()), load);
  }

  /** tslab's declarations leave out a `var` inside a block. This adds any name that they lack, with no type.
   * @param {string} declarations */
  withMissingNames(declarations) {
    const declared = compiler.parse(declarations, 'cells.d.ts').names;
    const missing = Object.keys(this.scope.names).filter((name) => !declared.includes(name));
    return declarations + missing.map((name) => `declare let ${name}: any;\n`).join('');
  }

  /** A stack trace with the cells' own line numbers, and without the frames of Node, tslab and this launcher.
   * @param {string} text */
  tidyStack(text) {
    return text
      .replace(/\n\s+at .*(node:|evalmachine|[\\/]tslab[\\/]|[\\/]tools[\\/]kernel).*?( \{)?$/gm, '$2')
      .replace(/cell-(\d+):(\d+):(\d+)/g, (place, count, line, column) => {
        const entry = this.sourceMaps[count]?.findEntry(line - 1, column - 1);
        return entry && 'originalLine' in entry ? `cell [${count}], line ${entry.originalLine + 1}` : place;
      });
  }
}

module.exports = { Cells };
