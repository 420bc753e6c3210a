// What a cell means, in the kernel and in the web edition alike: a module that imports the names of the cells before
// it. The compiler then does the work of telling those names from the cell's own, which stay plain local variables and
// so run at full speed.

const EARLIER = 'earlier cells';

/** Each has a TypeScript of its own, so that is given.
 * @param {typeof import('typescript')} ts */
function cellCompiler(ts) {
  const options = {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.CommonJS,
    esModuleInterop: true,
    experimentalDecorators: true,
    sourceMap: true,
  };

  /** A cell's syntax, its checker, and the values that it declares or imports at its top level.
   * @param {string} source */
  function parse(source, fileName = 'cell.ts') {
    // Only in a module is `await (x)` not a call.
    const file = ts.createSourceFile(fileName, `${source}\nexport {};`, options.target, true);
    const program = ts.createProgram(
      [fileName],
      { target: options.target, noLib: true, noResolve: true, types: [] },
      {
        getSourceFile: () => file,
        getDefaultLibFileName: () => '',
        getCurrentDirectory: () => '',
        getCanonicalFileName: (name) => name,
        getNewLine: () => '\n',
        useCaseSensitiveFileNames: () => true,
        fileExists: () => false,
        readFile: () => undefined,
        writeFile: () => {},
      },
    );
    const checker = program.getTypeChecker();
    const names = checker
      .getSymbolsInScope(file, ts.SymbolFlags.Value | ts.SymbolFlags.Alias | ts.SymbolFlags.ExportValue)
      .filter(
        ({ name, declarations }) =>
          name !== 'default' && declarations?.some((node) => !ts.isTypeOnlyImportOrExportDeclaration(node)),
      )
      .map(({ name }) => name);
    return { file, program, checker, names };
  }

  /** A function's text, which tells `__cell` its names and its last value, and its source map. No line is shifted.
   * @type {(source: string, earlierNames: string[]) => {code: string, map: string}} */
  function compile(source, earlierNames) {
    const { file, names } = parse(source);
    const last = file.statements.at(-2);
    let body = source;
    if (last && ts.isExpressionStatement(last)) {
      const start = last.getStart();
      const end = last.expression.end;
      body = `${source.slice(0, start)};__cell.value = (${source.slice(start, end)})${source.slice(end)}`;
    }
    const imports = `import { ${earlierNames.filter((name) => !names.includes(name))} } from '${EARLIER}';`;
    const accessors = names.map((name) => `get ${name}() { return ${name}; }, set ${name}(__new) { ${name} = __new; }`);
    const module = `${imports} __cell.declare({ ${accessors} }); ${body}`;
    const { outputText, sourceMapText = '' } = ts.transpileModule(module, { compilerOptions: options });
    return { code: `async function (require, exports, __cell) { ${outputText}\n}`, map: sourceMapText };
  }

  return { parse, compile };
}

/** The variables that cells share. */
class Scope {
  /** An accessor for each name, into the latest cell that declared it.
   * @type {Record<string, unknown>} */
  names = {};

  /** @param {object} accessors */
  declare(accessors) {
    Object.defineProperties(this.names, Object.getOwnPropertyDescriptors(accessors));
  }

  /** Runs a compiled cell. Its last value comes in a box, so that a promise is not awaited.
   * @type {(compiled: Function, load: (id: string) => unknown) => Promise<{value?: unknown, accessors: object}>} */
  async run(compiled, load) {
    const declare = (/** @type {object} */ accessors) => this.declare((cell.accessors = accessors));
    const cell = { declare, value: undefined, accessors: {} };
    await compiled(new Proxy(load, { apply: (_, __, [id]) => (id === EARLIER ? this.names : load(id)) }), {}, cell);
    return cell;
  }

  /** A function that puts every name back as it is now, since a cell that fails declares nothing. */
  checkpoint() {
    const before = Object.getOwnPropertyDescriptors(this.names);
    return () => {
      for (const name of Object.keys(this.names)) if (!Object.hasOwn(before, name)) delete this.names[name];
      Object.defineProperties(this.names, before);
    };
  }
}

/** The compiler calls an earlier cell's `f` as `(0, earlier_cells_1.f)`, and an error's message would say so.
 * @param {string} message */
const inReadersNames = (message) => message.replace(/\(0 ?, ([\w$.]+)\)/g, '$1').replace(/\bearlier_cells_\d+\./g, '');

module.exports = { cellCompiler, inReadersNames, Scope };
