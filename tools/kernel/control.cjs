// Jupyter's control channel and heartbeat, served from a second thread, so that both are heard while a cell computes.
// Interrupts come as messages, because Windows has no SIGINT to send.
const { once } = require('node:events');
const { writeSync } = require('node:fs');
const { Session } = require('node:inspector');
const { setTimeout: sleep } = require('node:timers/promises');
const { isMainThread, parentPort, Worker, workerData } = require('node:worker_threads');
const { addressOf, decode, encodeReply, zeromq } = require('./wire.cjs');

/** Places in the memory that both threads share. */
const UNHEARD = 0;
const SHIELDED = 1;
/** How long a cell has to yield before it is stopped by force. */
const GRACE_MS = 500;

/** @type {Int32Array} */
const flags = isMainThread ? new Int32Array(new SharedArrayBuffer(8)) : workerData.flags;

/** Runs `action` safe from a forced stop, which would leave the type checker or a loading module half done.
 * @type {<T>(action: () => T) => T} */
function shielded(action) {
  Atomics.add(flags, SHIELDED, 1);
  try {
    return action();
  } finally {
    Atomics.sub(flags, SHIELDED, 1);
  }
}

/**
 * Starts the second thread. Returns a stand-in for the control socket.
 * @param {import('./wire.cjs').Connection} connection
 * @param {() => void} onInterrupt
 * @param {(request: import('./wire.cjs').Message) => void} onRequest Gets every other request.
 */
function serveControl(connection, onInterrupt, onRequest) {
  const worker = new Worker(__filename, { workerData: { connection, flags } });
  worker.on('message', (request) => {
    if (request) return onRequest(request);
    Atomics.store(flags, UNHEARD, 0);
    onInterrupt();
  });
  // A port that is taken must end the kernel, as it does on the main thread.
  worker.on('error', (error) => {
    writeSync(2, `${error.stack}\n${Reflect.get(error, 'code')}\n`);
    process.exit(1);
  });
  return {
    send: (/** @type {unknown[]} */ frames) => worker.postMessage(frames),
    async close() {
      worker.postMessage(null);
      await once(worker, 'exit');
    },
  };
}

/** @param {import('node:worker_threads').MessagePort} main */
async function interrupt(main) {
  if (Atomics.exchange(flags, UNHEARD, 1) === 1) return;
  main.postMessage(null);
  for (await sleep(GRACE_MS); Atomics.load(flags, UNHEARD) === 1; await sleep(GRACE_MS)) {
    if (Atomics.load(flags, SHIELDED) > 0) continue;
    // A stop inside a timer's callback unbalances Node's async stack, so kernel.json turns off the check on that.
    const session = new Session();
    session.connectToMainThread();
    await new Promise((done) => session.post('Runtime.terminateExecution', done));
    session.disconnect();
  }
}

/** @param {import('node:worker_threads').MessagePort} main */
async function listen(main) {
  const { connection } = workerData;
  const [control, heartbeat] = [0, 1].map(() => new zeromq.Router({ sendTimeout: 0, linger: 1000 }));
  main.on('message', (frames) => {
    if (frames) return void control.send(frames);
    for (const each of [control, heartbeat, main]) each.close();
  });
  control.bindSync(addressOf(connection, 'control'));
  heartbeat.bindSync(addressOf(connection, 'hb'));
  void echo(heartbeat);

  for await (const frames of control) {
    const request = decode(connection, frames);
    if (request?.header.msg_type === 'interrupt_request') {
      void interrupt(main);
      void control.send(encodeReply(connection, request, { status: 'ok' }));
    } else if (request) main.postMessage(request);
  }
}

/** @param {import('zeromq').Router} socket */
async function echo(socket) {
  for await (const frames of socket) await socket.send(frames);
}

if (parentPort) void listen(parentPort);

module.exports = { serveControl, shielded };
