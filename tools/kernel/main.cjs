// Starts the kernel: tslab's checker and executor behind a message loop of our own. Every use of tslab's internals is
// in this folder, and a test holds each to its purpose.
const { randomUUID } = require('node:crypto');
const { readFileSync, writeFileSync, writeSync } = require('node:fs');
const { format } = require('node:util');
const { setFlagsFromString } = require('node:v8');

// Node 20 would spend a fifth of a short notebook's processor time on optimising parts of the type checker that
// hardly run again. A simulation's loops pass this higher bar within milliseconds. Later versions have no such flag.
if (process.versions.node.startsWith('20.')) setFlagsFromString('--interrupt-budget=700000');

// This comes before the rest of tslab.
const { Executor, faultOf } = require('./executor.cjs');
const { Comms } = require('./comms.cjs');
const { shielded } = require('./control.cjs');
const { historyReply } = require('./history.cjs');
const { captureOutputs, display, sendOutputsTo, withOutputsTo } = require('./outputs.cjs');
const { questionHandlers } = require('./requests.cjs');
const { Server } = require('./server.cjs');

/** `npm start` names this file, to learn which cell failed. */
const FAILURE_FILE = process.env.ASR_FAILURE_FILE;

/** Builds the library if it has changed, and returns the compiler's complaint if that fails. */
async function buildLibrary() {
  const { compile } = await import('../setup-node.mjs');
  try {
    return void shielded(compile);
  } catch (error) {
    return /** @type {Error} */ (error).message;
  }
}

class Kernel {
  executor = new Executor();
  comms = new Comms(this.executor);
  /** @type {import('./history.cjs').Entry[]} */
  history = [];
  /** Publishes for the latest cell, if a person has run it and so could move its sliders.
   * @type {import('./server.cjs').Publish | undefined} */
  attended;

  /** @param {string | undefined} buildFault */
  constructor(buildFault) {
    this.buildFault = buildFault;
  }

  /** @type {(code: string, count: number) => Promise<import('./executor.cjs').Outcome>} */
  async run(code, count) {
    this.buildFault &&= await buildLibrary();
    return this.buildFault ? { fault: faultOf('BuildError', this.buildFault) } : this.executor.run(code, count);
  }

  /** Extensions send code of their own, which shows nothing.
   * @param {string} code */
  runSilently(code) {
    this.attended = undefined;
    return withOutputsTo(
      () => {},
      () => this.run(code, 0),
    );
  }

  /** @param {Record<string, string>} expressions */
  async evaluate(expressions) {
    const results = [];
    for (const [name, expression] of Object.entries(expressions)) {
      const { value, fault } = await this.runSilently(`(${expression}\n)`);
      const data = { 'text/plain': format(value) };
      results.push([name, fault ? { status: 'error', ...fault } : { status: 'ok', data, metadata: {} }]);
    }
    return Object.fromEntries(results);
  }

  /** @type {(request: any, publish: import('./server.cjs').Publish) => Promise<import('./executor.cjs').Outcome>} */
  async runCell({ code, store_history = true, allow_stdin }, publish) {
    /** @type {import('./history.cjs').Entry} */
    const entry = { count: store_history ? this.history.length + 1 : 0, code };
    if (store_history) this.history.push(entry);
    const execution_count = this.history.length;
    publish('execute_input', { code, execution_count });
    sendOutputsTo(publish);
    this.attended = allow_stdin ? publish : undefined;

    const { value, fault } = await this.run(code, entry.count);
    if (fault) {
      publish('error', fault);
      const text = fault.traceback.join('\n');
      if (FAILURE_FILE) writeFileSync(FAILURE_FILE, JSON.stringify({ count: execution_count, text }));
    } else if (value !== undefined && value !== null) {
      entry.result = format(value);
      publish('execute_result', { execution_count, data: { 'text/plain': entry.result }, metadata: {} });
    }
    return { fault };
  }

  /** @type {import('./server.cjs').Handler} */
  execute = async (request, publish) => {
    const { fault } = await (request.silent ? this.runSilently(request.code) : this.runCell(request, publish));
    const execution_count = this.history.length;
    if (fault) return { status: 'error', execution_count, ...fault };
    const user_expressions = await this.evaluate(request.user_expressions ?? {});
    return { status: 'ok', execution_count, payload: [], user_expressions };
  };

  /** What lib/notebook/display.ts calls.
   * @type {import('../../dist/lib/notebook/display').KernelHooks} */
  hooks = {
    display: (data, { metadata = {}, id, update = false, redraw } = {}) => {
      // The controls are an output of their own, so that the first state still shows once this kernel is gone.
      if (redraw && this.attended) {
        const widget = this.comms.open(Reflect.get(metadata, 'controls'), redraw, this.attended);
        display({ data: widget, metadata: {}, transient: {} });
      }
      display({ data, metadata, transient: id ? { display_id: id } : {} }, update);
    },
    progress: (text) => void (FAILURE_FILE && writeSync(2, `progress: ${text}\n`)),
  };
}

async function start() {
  const kernel = new Kernel(await buildLibrary());
  const { executor } = kernel;
  const onSigint = () => executor.interrupt();
  /** Cells and the library's sweeps listen for SIGINT, whichever way the interrupt came. */
  function interrupt() {
    // Node takes the listeners away while a cell starts, and after a forced stop it does not put them back.
    if (!process.listeners('SIGINT').includes(onSigint)) process.on('SIGINT', onSigint);
    process.emit('SIGINT');
  }
  process.on('SIGINT', onSigint);

  const connection = { ...JSON.parse(readFileSync(process.argv[2], 'utf8')), session: randomUUID() };
  /** @type {Record<string, import('./server.cjs').Handler>} */
  const handlers = {
    ...questionHandlers(executor.tslab),
    ...kernel.comms.handlers,
    execute_request: kernel.execute,
    history_request: (request) => historyReply(kernel.history, request),
    shutdown_request: ({ restart = false }) => ({ status: 'ok', restart }),
  };
  const server = new Server(connection, handlers, interrupt);

  Object.assign(globalThis, { asrKernel: kernel.hooks });
  // The library's own frames must not push the reader's line out of a stack trace.
  Error.stackTraceLimit = 50;
  captureOutputs();
  const report = (/** @type {string} */ kind) => (/** @type {unknown} */ error) =>
    console.error(`${kind}:`, executor.describe(error).traceback.join('\n'));
  process.on('uncaughtException', report('UncaughtException'));
  process.on('unhandledRejection', report('UnhandledPromiseRejection'));
  await server.listen();
}

// An interrupt while the library builds is not meant to end the kernel.
process.on('SIGINT', () => {});
void start();
