// Jupyter's comm messages: enough of the widget protocol (version 2.1) to serve nb.interact.
const { randomUUID } = require('node:crypto');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { withOutputsTo } = require('./outputs.cjs');

const WIDGET = 'jupyter.widget';
const WIDGET_CONTROL = 'jupyter.widget.control';
const WIDGET_VIEW = 'application/vnd.jupyter.widget-view+json';
const VERSION = { version: '2.1.0' };
const MODEL = { model_name: 'AnyModel', model_module: 'anywidget', model_module_version: '*' };
const VIEW = { view_name: 'AnyView', view_module: 'anywidget', view_module_version: '*' };
/** Of what a slider's function prints, this much of the end is shown. */
const MOST_PRINTED_LETTERS = 2000;

/** @typedef {import('./server.cjs').Publish} Publish */
/** @typedef {(values: object) => Promise<object>} Redraw */

/** With no controls, a widget only asks the reader to run its cell.
 * @param {object | null} controls */
const stateOf = (controls) => ({
  ...Object.fromEntries(Object.entries({ ...MODEL, ...VIEW }).map(([key, value]) => [`_${key}`, value])),
  _anywidget_id: 'asr.interact',
  _esm: readFileSync(join(__dirname, 'widget.mjs'), 'utf8'),
  _css: readFileSync(join(__dirname, 'widget.css'), 'utf8'),
  controls,
});

/** The widgets that earlier kernels left in this kernel's notebook. JupyterLab shows an error for any that we do not know.
 * @returns {string[]} */
function savedWidgetIds() {
  try {
    /** @type {{cells: {outputs?: {data?: any}[]}[]}} */
    const { cells } = JSON.parse(readFileSync(process.env.JPY_SESSION_NAME ?? '', 'utf8'));
    return cells.flatMap(({ outputs = [] }) => outputs).flatMap(({ data }) => data?.[WIDGET_VIEW]?.model_id ?? []);
  } catch {
    // A console has no notebook, and a notebook may have been renamed.
    return [];
  }
}

/** Gathers outputs as plain text, in which an update replaces its earlier text, and passes on each new state of that.
 * @type {(show: (text: string) => void) => Publish} */
function asPrintedText(show) {
  const pieces = new Map();
  return (_, /** @type {any} */ { text, data, transient }) => {
    const key = transient?.display_id ?? 'printed';
    const piece = text ?? `${data?.['text/plain'] ?? ''}\n`;
    pieces.set(key, `${key === 'printed' ? (pieces.get(key) ?? '') : ''}${piece}`.slice(-MOST_PRINTED_LETTERS));
    show([...pieces.values()].join('').slice(-MOST_PRINTED_LETTERS));
  };
}

class Comms {
  /** @type {Map<string, {state: object, redraw?: Redraw}>} */
  widgets = new Map();

  /** @param {import('./executor.cjs').Executor} executor */
  constructor(executor) {
    this.executor = executor;
  }

  /** The output that shows these controls.
   * @type {(controls: object, redraw: Redraw, publish: Publish) => object} */
  open(controls, redraw, publish) {
    const id = randomUUID();
    const state = stateOf(controls);
    this.widgets.set(id, { state, redraw });
    publish('comm_open', { comm_id: id, target_name: WIDGET, data: { state, buffer_paths: [] } }, VERSION);
    return {
      [WIDGET_VIEW]: { version_major: 2, version_minor: 0, model_id: id },
      'text/plain': 'Run this cell to get its controls.',
    };
  }

  /** For a page that has just been loaded, and asks which widgets there are. */
  everyWidget() {
    for (const id of savedWidgetIds()) if (!this.widgets.has(id)) this.widgets.set(id, { state: stateOf(null) });
    return [...this.widgets];
  }

  /** Calls a slider's function as a cell is run, so that the stop button can end it. What it prints stays with the slider.
   * @type {(redraw: Redraw, values: object, answer: (content: object) => void) => Promise<void>} */
  async move(redraw, values, answer) {
    const { value: data, fault } = await withOutputsTo(
      asPrintedText((printed) => answer({ printed })),
      () => this.executor.stoppable(async () => ({ value: await redraw(values) })),
    );
    answer({ data, error: fault?.traceback.join('\n') });
  }

  /** @type {Record<string, import('./server.cjs').Handler>} */
  handlers = {
    comm_info_request: ({ target_name }) => {
      const widgets = (target_name ?? WIDGET) === WIDGET ? this.everyWidget() : [];
      return { status: 'ok', comms: Object.fromEntries(widgets.map(([id]) => [id, { target_name: WIDGET }])) };
    },
    comm_open: ({ comm_id, target_name }, publish) => {
      if (target_name !== WIDGET_CONTROL) publish('comm_close', { comm_id, data: {} });
    },
    comm_close: ({ comm_id }) => void this.widgets.delete(comm_id),
    comm_msg: async ({ comm_id, data }, publish) => {
      const widget = this.widgets.get(comm_id);
      const send = (/** @type {object} */ data) => publish('comm_msg', { comm_id, data }, VERSION);
      if (data?.method === 'request_states') {
        const states = Object.fromEntries(this.everyWidget().map(([id, { state }]) => [id, { ...MODEL, state }]));
        send({ method: 'update_states', states, buffer_paths: [] });
      } else if (widget && data?.method === 'request_state') {
        send({ method: 'update', state: widget.state, buffer_paths: [] });
      } else if (data?.method === 'custom') {
        const { id, values } = data.content;
        const answer = (/** @type {object} */ content) => send({ method: 'custom', content: { id, ...content } });
        if (widget?.redraw) await this.move(widget.redraw, values, answer);
        else answer({ isGone: true });
      }
    },
  };
}

module.exports = { Comms };
