// Runs one piece of code through tslab, which checks it, and turns whatever goes wrong into one of Jupyter's errors.
const { setImmediate } = require('node:timers/promises');
const { inspect } = require('node:util');
// This comes before the rest of tslab, which must find the changed compiler.
const { createConverter } = require('./type-check.cjs');
const { createExecutor } = require('tslab/dist/executor');
const { adviceOnError } = require('./advice.cjs');
const { Cells } = require('./cells.cjs');
const { shielded } = require('./control.cjs');

/** @typedef {{ename: string, evalue: string, traceback: string[]}} Fault */
/** @typedef {{value?: unknown, fault?: Fault}} Outcome */

/** @type {(ename: string, evalue: string, shown?: string) => Fault} */
const faultOf = (ename, evalue, shown = evalue) => ({ ename, evalue, traceback: shown.split('\n') });

const INTERRUPTED = faultOf('Interrupted', 'Interrupted.');

class Executor {
  cells = new Cells();
  /** Ends the running cell, or the running call of a slider.
   * @type {(outcome: Outcome) => void} */
  end = () => {};
  /** What tslab has said of the cell in hand, and the cell's last value. */
  current = { count: 0, source: '', value: /** @type {unknown} */ (undefined), faults: /** @type {Fault[]} */ ([]) };

  constructor() {
    const converter = createConverter({ isJS: false, isBrowser: false });
    const node = {
      ...converter,
      /** @type {(declarations: string, source: string) => object} */
      convert: (declarations, source) => this.runnable(converter.convert(declarations, source), source),
    };
    for (const [name, method] of Object.entries(node))
      node[name] = (/** @type {unknown[]} */ ...args) => shielded(() => method(...args));
    const error = (/** @type {any[]} */ ...args) => this.hear(args);
    this.tslab = createExecutor(process.cwd(), { node, browser: node, close: converter.close }, { log() {}, error });
  }

  /** A cell that tslab has checked, set to run through `cells` in place of tslab's own rewriting.
   * @type {(converted: any, source: string) => object} */
  runnable(converted, source) {
    if (converted.diagnostics.length > 0) return converted;
    const { cells, current } = this;
    const run = cells.compile(source, current.count);
    this.tslab.locals.run = async (/** @type {NodeJS.Require} */ load) => {
      const { value } = await run(new Proxy(load, { apply: (_, __, [id]) => shielded(() => load(id)) }));
      if (!shielded(() => require('../../dist/lib/plot/plain-spec')).isDrawable(value)) current.value = value;
      else await shielded(() => require('../../dist/notebook')).show(/** @type {any} */ (value));
    };
    return {
      ...converted,
      output: 'return exports.run(require);',
      hasToplevelAwait: true,
      lastExpressionVar: '',
      // tslab reads this once the cell has run.
      get declOutput() {
        return cells.withMissingNames(converted.declOutput);
      },
    };
  }

  /** tslab reports a type error as a format and its values, and anything thrown alone.
   * @param {any[]} args */
  hear([error, file, line, column, message]) {
    if (message !== undefined) {
      const text = `${file}${line}:${column} - ${message}`;
      // A missing bracket is found only past the last line.
      const upToFault = this.current.source.trimEnd().split('\n').slice(0, line);
      const place = file ? '' : `\n    at line ${upToFault.length}: ${upToFault.at(-1)?.trim()}`;
      this.current.faults.push(faultOf('TypeCheckError', text, text + place));
    } else if (error?.code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') this.interrupt();
    else if (error?.message !== 'Interrupted asynchronously') this.current.faults.push(this.describe(error));
  }

  /** An error that the reader can mend is its message, and the lines of their cells that led to it.
   * @type {(error: any) => Fault} */
  describe(error) {
    if (error?.name === 'InputError') {
      const places = this.cells.placesIn(`${error.cause?.stack}${error.stack}`);
      return faultOf(error.name, error.message, [error.message, ...places].join('\n    at '));
    }
    const shown = this.cells.tidyStack(inspect(error)) + adviceOnError(error);
    return error instanceof Error ? faultOf(error.name, error.message, shown) : faultOf('Thrown', shown);
  }

  /** Gives `work` a turn of its own, since a forced stop unwinds the whole stack and drops pending callbacks.
   * @type {(work: () => Promise<Outcome>) => Promise<Outcome>} */
  stoppable(work) {
    return new Promise((resolve) => {
      this.end = resolve;
      void setImmediate()
        .then(work)
        .then(resolve, (error) => resolve({ fault: this.describe(error) }));
    });
  }

  interrupt() {
    this.tslab.interrupt();
    this.end({ fault: INTERRUPTED });
  }

  /** A cell that fails declares nothing. `count` is its number in Jupyter, or 0 if it has none.
   * @type {(source: string, count: number) => Promise<Outcome>} */
  async run(source, count) {
    this.current = { count, source, value: undefined, faults: [] };
    const { current } = this;
    const restoreNames = this.cells.scope.checkpoint();
    const outcome = await this.stoppable(async () => {
      const succeeded = await this.tslab.execute(source);
      const traceback = current.faults.flatMap((fault) => fault.traceback);
      if (!succeeded) return { fault: { ...(current.faults[0] ?? INTERRUPTED), traceback } };
      // tslab keeps a `@module` cell even if it has faults.
      if (traceback.length > 0) console.error(traceback.join('\n'));
      return { value: current.value };
    });
    if (outcome.fault) restoreNames();
    return outcome;
  }
}

module.exports = { Executor, faultOf };
