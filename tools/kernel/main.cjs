// Starts tslab. Every use of its internals is in this folder, and a test holds each to its purpose.
const { writeFileSync, writeSync } = require('node:fs');
const { setImmediate } = require('node:timers/promises');
const { inspect } = require('node:util');
// This comes before the rest of tslab, which must find the changed compiler.
const { createConverter } = require('./type-check.cjs');
/** @type {any} */
const jupyter = require('tslab/dist/jupyter');
const { createExecutor } = require('tslab/dist/executor');
const { Cells } = require('./cells.cjs');
const { Comms } = require('./comms.cjs');
const { serveControl, shielded } = require('./control.cjs');
const { mendRequests } = require('./requests.cjs');

const cells = new Cells();
/** Ends the running cell as a failure. */
let abandonCell = () => {};
/** Each ends a call that a slider has made.
 * @type {Set<() => void>} */
const calls = new Set();
const onSigint = () => [abandonCell, ...calls].forEach((abandon) => abandon());
/** @type {Comms | undefined} */
let comms;

/** An error that the reader can mend is its message alone, with the line of any function of theirs that caused it.
 * @param {any} error */
function describe(error) {
  if (error?.name !== 'InputError') return cells.tidyStack(inspect(error));
  const place = error.cause?.name !== 'InputError' && /cell-\d+:\d+:\d+/.exec(error.cause?.stack);
  return place ? `${error.message}, in ${cells.tidyStack(place[0])}` : error.message;
}

/** @param {unknown} value */
async function showLastValue(value) {
  if (value === undefined || value === null) return;
  if (!shielded(() => require('../../dist/lib/plot/plain-spec')).isDrawable(value)) return console.log(value);
  await shielded(() => require('../../dist/notebook')).show(/** @type {any} */ (value));
}

/** tslab's executor, which checks and completes cells as ever, but runs them through `cells`.
 * @param {() => number} count */
function mendedExecutor(count) {
  const converter = createConverter({ isJS: false, isBrowser: false });
  const node = {
    ...converter,
    /** @type {(declarations: string, source: string) => object} */
    convert(declarations, source) {
      const converted = converter.convert(declarations, source);
      if (converted.diagnostics.length > 0) return converted;
      const run = cells.compile(source, count());
      executor.locals.run = async (/** @type {NodeJS.Require} */ load) =>
        showLastValue((await run(new Proxy(load, { apply: (_, __, [id]) => shielded(() => load(id)) }))).value);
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
    },
  };
  for (const [name, method] of Object.entries(node))
    node[name] = (/** @type {unknown[]} */ ...args) => shielded(() => method(...args));
  // tslab reports a type error with a format, and anything thrown alone. An interrupt is reported below.
  const error = (/** @type {any[]} */ ...args) => {
    if (args.length > 1) console.error(...args);
    else if (args[0]?.code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') abandonCell();
    else if (args[0]?.message !== 'Interrupted asynchronously') console.error(describe(args[0]));
  };
  const executor = createExecutor(
    process.cwd(),
    { node, browser: node, close: converter.close },
    { log: console.log, error },
  );
  return executor;
}

/** Builds the library if it has changed, and returns the compiler's complaint if that fails. */
async function buildLibrary() {
  const { compile } = await import('../setup-node.mjs');
  try {
    return void shielded(compile);
  } catch (error) {
    return /** @type {Error} */ (error).message;
  }
}

/** tslab's answers to Jupyter's requests.
 * @param {string | undefined} buildFault */
function createHandler(buildFault) {
  const executor = mendedExecutor(() => handler.execCount);
  /** @param {string} source */
  async function execute(source) {
    buildFault &&= await buildLibrary();
    if (buildFault) return void console.error(buildFault);
    const restoreNames = cells.scope.checkpoint();
    const succeeded = await new Promise((resolve) => {
      abandonCell = () => {
        console.error('Interrupted.');
        executor.interrupt();
        resolve(false);
      };
      // A forced stop unwinds the whole stack and drops pending callbacks, so the cell gets a turn of its own.
      void setImmediate()
        .then(() => executor.execute(source))
        .then(resolve, (error) => resolve(console.error(describe(error))));
    });
    abandonCell = () => {};
    if (!succeeded) restoreNames();
    return succeeded;
  }
  const handler = new jupyter.JupyterHandlerImpl({ ...executor, execute }, false);
  mendRequests(handler);

  // tslab reports a failed cell with an empty error, and prints the cause to the cell's stderr.
  const handleExecute = handler.handleExecute.bind(handler);
  /** @type {(request: {failed?: true}, writeStream: (stream: string, text: string) => void, writeDisplay: unknown) => Promise<object>} */
  handler.handleExecute = async (request, writeStream, writeDisplay) => {
    let stderr = '';
    /** @type {typeof writeStream} */
    const listen = (stream, text) => {
      if (stream === 'stderr') stderr += text;
      writeStream(stream, text);
    };
    const reply = await handleExecute(request, listen, writeDisplay);
    if (reply.status !== 'error' && !request.failed) return reply;
    const failureFile = process.env.ASR_FAILURE_FILE;
    if (failureFile) writeFileSync(failureFile, JSON.stringify({ count: reply.execution_count, text: stderr }));
    return { ...reply, status: 'error', ename: 'CellError', evalue: stderr, traceback: [] };
  };
  return handler;
}

/** Cells and the library's sweeps listen for SIGINT, whichever way the interrupt came. */
function interrupt() {
  // Node takes the listeners away while a cell starts, and after a forced stop it does not put them back.
  if (!process.listeners('SIGINT').includes(onSigint)) process.on('SIGINT', onSigint);
  process.emit('SIGINT');
}

/** Runs a slider's function as a cell is run: in a turn of its own, which the stop button can end.
 * @type {(work: () => Promise<object>) => Promise<object>} */
const attempt = (work) =>
  new Promise((resolve) => {
    const finish = (/** @type {object} */ result) => void (calls.delete(abandon), resolve(result));
    const abandon = () => finish({ error: 'Interrupted.' });
    calls.add(abandon);
    void setImmediate()
      .then(work)
      .then(
        (data) => finish({ data }),
        (error) => finish({ error: describe(error) }),
      );
  });

/** @param {object} handler */
async function serve(handler) {
  const server = new jupyter.ZmqServer(handler, process.argv[2]);
  server.bindSocket = (/** @type {any} */ socket, /** @type {number} */ port) => {
    const { transport, ip, key } = server.connInfo;
    const address = `${transport}://${ip}:${port}`;
    // tslab does not await its sends, so with ZeroMQ's defaults it loses output after about 512 messages.
    socket.sendTimeout = 0;
    if (socket === server.iopub) socket.sendHighWaterMark = 0;
    // tslab binds in the background, and dies if a request comes while the socket for its output is still binding.
    if (socket !== server.control) return socket.bindSync(address);
    socket.close();
    server.control = serveControl({ address, key }, interrupt, (frames) =>
      server.handleShellMessage(server.control, ...frames),
    );
  };
  comms = new Comms(server, attempt);
  await server.init();
}

// tslab's own display sends one MIME type at a time. lib/notebook/display.ts calls these.
Object.assign(globalThis, {
  asrKernel: {
    /** @type {(data: object, options?: import('../../dist/lib/notebook/display').DisplayOptions) => void} */
    display(data, { metadata = {}, id, update = false, redraw } = {}) {
      // The controls are an output of their own, so that the first state still shows once this kernel is gone.
      const widget = redraw && comms?.open(Reflect.get(metadata, 'controls'), redraw);
      if (widget) jupyter.lastWriteDisplayData({ data: widget, metadata: {}, transient: {} }, false);
      jupyter.lastWriteDisplayData({ data, metadata, transient: id ? { display_id: id } : {} }, update);
    },
    /** @type {(text: string) => void} */
    progress: (text) => void (process.env.ASR_FAILURE_FILE && writeSync(2, `progress: ${text}\n`)),
  },
});

process.on('SIGINT', onSigint);
void buildLibrary().then(async (buildFault) => {
  await serve(createHandler(buildFault));
  process.on('uncaughtException', (error) => console.error('UncaughtException:', describe(error)));
  process.on('unhandledRejection', (error) => console.error('UnhandledPromiseRejection:', describe(error)));
});
