// tslab's type checker and completion, with the settings of today's TypeScript.
const { join } = require('node:path');
const { compilerFile, ts } = require('./compiler.cjs');
const { explain } = require('./type-errors.cjs');

/** @typedef {import('typescript').Diagnostic} Diagnostic */

/** tslab exports every name of a cell, so a cell's own `export` looks like a second one. */
const EXPORTED_TWICE = [2323, 2484];
/** It applies to what is compiled, and JSON is not. */
const OUTSIDE_FOLDER = 6059;

/** tslab passes a cell's types on as declarations. These must be written even where a library could not export them.
 * @type {(...args: any[]) => import('typescript').BuilderProgram} */
function createProgram(...args) {
  const builder = /** @type {any} */ (ts).createEmitAndSemanticDiagnosticsBuilderProgram(...args);
  const forceDeclarations = true;
  builder.emit = (/** @type {unknown[]} */ ...how) => builder.getProgram().emit(...how, forceDeclarations);
  return builder;
}

/** What tslab's converter gets in place of the compiler's own functions. */
const OVERRIDES = {
  /** @type {(files: string[], options: object, system: import('typescript').System, ...rest: any[]) => unknown} */
  createWatchCompilerHost(files, options, system, _createProgram, ...rest) {
    const lib = ['lib.es2023.d.ts', join(__dirname, 'es2023.d.ts')];
    /** @type {import('typescript').System} */
    const mended = Object.create(system);
    // tslab exports `__name` under the compiler's internal spelling, which has a third underscore.
    mended.readFile = (path) => {
      const text = system.readFile(path);
      return path.endsWith('__tslab__.ts')
        ? text?.replace(/\nexport \{.*\}$/, (list) => list.replace(/\b___/g, '__'))
        : text;
    };
    // tslab holds one timer, and fails for good once a new file has made the compiler set a second. That one is not
    // needed, since the compiler looks for such files again before each cell.
    mended.setTimeout = (callback, ms) =>
      callback.name === 'invalidateResolutionsOfFailedLookup' ? undefined : system.setTimeout?.(callback, ms);
    return ts.createWatchCompilerHost(
      files,
      { ...options, lib, disableTopLevelAwait: false },
      mended,
      createProgram,
      ...rest,
    );
  },
  /** @type {(program: import('typescript').Program, files: import('typescript').SourceFile[]) => Diagnostic[]} */
  getPreEmitDiagnosticsOfFiles(program, files) {
    const syntactic = files.flatMap((file) => program.getSyntacticDiagnostics(file));
    return (syntactic.length > 0 ? syntactic : files.flatMap((file) => program.getSemanticDiagnostics(file)))
      .filter(({ code }) => !EXPORTED_TWICE.includes(code))
      .filter(
        ({ code, file, start = 0, length = 0 }) =>
          code !== OUTSIDE_FOLDER || !/\.json.$/.test(file?.text.slice(start, start + length) ?? ''),
      )
      .flatMap((diagnostic) => {
        const messageText = explain(program.getTypeChecker(), diagnostic);
        return messageText ? { ...diagnostic, messageText } : [];
      });
  },
  // Turns off tslab's rewriting of earlier cells' names, which fails on shorthands. cells.cjs does that job.
  /** @type {(node: unknown) => unknown} */
  visitEachChild: (node) => node,
  // tslab hands functions on to later cells by this test, and has none for namespaces.
  /** @type {(node: import('typescript').Node) => boolean} */
  isFunctionDeclaration: (node) => ts.isFunctionDeclaration(node) || ts.isModuleDeclaration(node),
};

// The compiler's exports are read-only, so tslab is given a changed copy.
/** @type {NodeJS.Module} */ (require.cache[compilerFile]).exports = { ...ts, ...OVERRIDES };
/** @type {any} */
const converter = require('tslab/dist/converter');

module.exports = { createConverter: converter.createConverter };
