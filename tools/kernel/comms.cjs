// Jupyter's comm messages, which tslab drops: enough of the widget protocol (version 2.1) to serve nb.interact.
const { randomUUID } = require('node:crypto');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');

const [WIDGET, WIDGET_CONTROL] = ['jupyter.widget', 'jupyter.widget.control'];
const MODEL = { model_name: 'AnyModel', model_module: 'anywidget', model_module_version: '*' };
const VIEW = { view_name: 'AnyView', view_module: 'anywidget', view_module_version: '*' };

/** @typedef {(values: object) => Promise<object>} Redraw */

/** @param {object} controls */
const stateOf = (controls) => ({
  ...Object.fromEntries(Object.entries({ ...MODEL, ...VIEW }).map(([key, value]) => [`_${key}`, value])),
  _anywidget_id: 'asr.interact',
  _esm: readFileSync(join(__dirname, 'widget.mjs'), 'utf8'),
  _css: readFileSync(join(__dirname, 'widget.css'), 'utf8'),
  controls,
});

class Comms {
  /** @type {Map<string, {state: object, redraw: Redraw}>} */
  widgets = new Map();
  /** The request of the cell that runs, as tslab's message.
   * @type {any} */
  running;

  /**
   * @param {any} server tslab's.
   * @param {(work: () => Promise<object>) => Promise<object>} attempt Gives `{ data }` or `{ error }`.
   */
  constructor(server, attempt) {
    this.server = server;
    this.attempt = attempt;
    const messages = new WeakMap();
    const [publish, handle] = [server.publishStatus.bind(server), server.handleShellMessage.bind(server)];
    const execute = server.handler.handleExecuteImpl.bind(server.handler);
    /** tslab does not export its class of messages, so it is taken from the first one.
     * @type {any} */
    let Message;
    server.publishStatus = (/** @type {string} */ status, /** @type {any} */ message) => {
      Message = message.constructor;
      messages.set(message.content, message);
      publish(status, message);
    };
    server.handler.handleExecuteImpl = (/** @type {object} */ request, /** @type {unknown[]} */ ...writers) => {
      this.running = messages.get(request);
      return execute(request, ...writers);
    };
    server.handleShellMessage = async (/** @type {object} */ socket, /** @type {Buffer[]} */ ...frames) => {
      const message = Message?.fromRaw(server.connInfo.key, frames);
      if (!message?.header.msg_type.startsWith('comm_')) return handle(socket, ...frames);
      publish('busy', message);
      await this.answer(socket, message).finally(() => publish('idle', message));
    };
  }

  /** The output that shows these controls; none where nobody could move them, as when a script runs the notebook.
   * @type {(controls: object, redraw: Redraw) => object | undefined} */
  open(controls, redraw) {
    const { allow_stdin, silent } = this.running.content;
    if (!allow_stdin || silent) return undefined;
    const [id, state] = [randomUUID(), stateOf(controls)];
    this.widgets.set(id, { state, redraw });
    this.send(this.running, 'comm_open', { comm_id: id, target_name: WIDGET, data: { state, buffer_paths: [] } });
    return { 'application/vnd.jupyter.widget-view+json': { version_major: 2, version_minor: 0, model_id: id } };
  }

  /** @type {(parent: any, type: string, content: object, socket?: object) => void} */
  send(parent, type, content, socket = this.server.iopub) {
    const reply = Object.assign(parent.createReply(), { content, metadata: { version: '2.1.0' } });
    reply.header.msg_type = type;
    reply.signAndSend(this.server.connInfo.key, socket);
  }

  /** @type {(socket: object, message: any) => Promise<void>} */
  async answer(socket, message) {
    const { comm_id, target_name, data } = message.content;
    const [type, widget] = [message.header.msg_type, this.widgets.get(comm_id)];
    const reply = (/** @type {object} */ data) => this.send(message, 'comm_msg', { comm_id, data });
    if (type === 'comm_info_request') {
      const ids = (target_name ?? WIDGET) === WIDGET ? [...this.widgets.keys()] : [];
      const comms = Object.fromEntries(ids.map((id) => [id, { target_name: WIDGET }]));
      this.send(message, 'comm_info_reply', { status: 'ok', comms }, socket);
    } else if (type === 'comm_close') this.widgets.delete(comm_id);
    else if (type === 'comm_open') {
      if (target_name !== WIDGET_CONTROL) this.send(message, 'comm_close', { comm_id, data: {} });
    } else if (data?.method === 'request_states') {
      // A page that is loaded anew asks for the widgets that it has lost.
      const states = Object.fromEntries([...this.widgets].map(([id, { state }]) => [id, { ...MODEL, state }]));
      reply({ method: 'update_states', states, buffer_paths: [] });
    } else if (widget && data?.method === 'request_state') {
      reply({ method: 'update', state: widget.state, buffer_paths: [] });
    } else if (widget && data?.method === 'custom') {
      const { id, values } = data.content;
      reply({ method: 'custom', content: { id, ...(await this.attempt(() => widget.redraw(values))) } });
    }
  }
}

module.exports = { Comms };
