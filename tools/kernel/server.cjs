// The kernel's message loop. It answers one request at a time, so Jupyter shows it as busy for as long as any cell runs.
const { setTimeout: sleep } = require('node:timers/promises');
const { serveControl } = require('./control.cjs');
const { addressOf, decode, encode, encodeReply, zeromq } = require('./wire.cjs');

/** @typedef {import('./wire.cjs').Message} Message */
/** Publishes a message on behalf of the request in hand.
 * @typedef {(type: string, content: object, metadata?: object) => void} Publish */
/** Gives the content of the reply, if the message has one.
 * @typedef {(content: any, publish: Publish) => object | void | Promise<object | void>} Handler */

/** "Run All" sends its cells one by one. After a failure, this long a silence shows that they have all come. */
const QUIET_MS = 100;
const MOST_QUIET_WAITS = 20;

// A send must not wait, since a cell may then block the thread. Nor may a long output be dropped.
const SOCKET_OPTIONS = { sendTimeout: 0, sendHighWaterMark: 0, linger: 1000 };

class Server {
  shell = new zeromq.Router(SOCKET_OPTIONS);
  iopub = new zeromq.Publisher(SOCKET_OPTIONS);
  /** Nothing asks for input, but a client expects the socket. */
  stdin = new zeromq.Router(SOCKET_OPTIONS);
  /** @type {(Message & {isAborted?: boolean})[]} */
  waiting = [];
  isWorking = false;

  /**
   * @param {import('./wire.cjs').Connection} connection
   * @param {Record<string, Handler>} handlers By the type of the message. Other types are ignored.
   * @param {() => void} onInterrupt
   */
  constructor(connection, handlers, onInterrupt) {
    this.connection = connection;
    this.handlers = handlers;
    for (const channel of /** @type {const} */ (['iopub', 'stdin', 'shell']))
      this[channel].bindSync(addressOf(connection, channel));
    this.control = serveControl(connection, onInterrupt, (request) => void this.answerControl(request));
    this.publisher()('status', { execution_state: 'starting' });
  }

  async listen() {
    for await (const frames of this.shell) {
      const request = decode(this.connection, frames);
      if (request) this.waiting.push(request);
      if (!this.isWorking) void this.work();
    }
  }

  /** @type {(parent?: Message) => Publish} */
  publisher(parent) {
    return (type, content, metadata) => {
      if (!this.iopub.closed) void this.iopub.send([type, ...encode(this.connection, parent, type, content, metadata)]);
    };
  }

  async work() {
    this.isWorking = true;
    for (let request; (request = this.waiting.shift()) && !this.shell.closed;) {
      const publish = this.publisher(request);
      publish('status', { execution_state: 'busy' });
      const reply = request.isAborted ? { status: 'aborted' } : await this.replyTo(request, publish);
      if (endsTheQueue(request, reply)) await this.abortWaitingCells();
      if (reply && !this.shell.closed) void this.shell.send(encodeReply(this.connection, request, reply));
      publish('status', { execution_state: 'idle' });
      if (request.header.msg_type === 'shutdown_request') this.close();
    }
    this.isWorking = false;
  }

  /** A handler's own fault must not leave the client waiting.
   * @type {(request: Message, publish: Publish) => Promise<object | void>} */
  async replyTo({ header: { msg_type }, content }, publish) {
    try {
      if (Object.hasOwn(this.handlers, msg_type)) return await this.handlers[msg_type](content, publish);
    } catch (error) {
      const { name, message } = /** @type {Error} */ (error);
      if (msg_type.endsWith('_request')) return { status: 'error', ename: name, evalue: message, traceback: [] };
    }
  }

  /** This comes before the failure's reply, so a cell that is sent in answer to that reply always runs. */
  async abortWaitingCells() {
    let counted = -1;
    for (let waits = 0; counted < this.waiting.length && waits < MOST_QUIET_WAITS; waits++) {
      counted = this.waiting.length;
      await sleep(QUIET_MS);
    }
    for (const request of this.waiting) request.isAborted = request.header.msg_type === 'execute_request';
  }

  /** These jump the queue. They publish no status, since an "idle" would hide a cell that still runs.
   * @param {Message} request */
  async answerControl(request) {
    const type = request.header.msg_type;
    if (type !== 'kernel_info_request' && type !== 'shutdown_request') return;
    const reply = await this.replyTo(request, this.publisher(request));
    this.control.send(encodeReply(this.connection, request, reply ?? {}));
    if (type === 'shutdown_request') this.close();
  }

  /** A cell's timers would keep the process alive, so it ends as soon as the sockets have. */
  close() {
    for (const socket of [this.shell, this.iopub, this.stdin]) socket.close();
    void this.control.close().then(() => process.exit(0));
  }
}

/** @type {(request: Message, reply: any) => boolean} */
const endsTheQueue = ({ header, content }, reply) =>
  header.msg_type === 'execute_request' &&
  reply.status === 'error' &&
  !content?.silent &&
  content?.stop_on_error !== false;

module.exports = { Server };
