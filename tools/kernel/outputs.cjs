// Where whatever is printed or displayed goes: to the latest cell, unless a slider or a silent request has diverted it.
const { StringDecoder } = require('node:string_decoder');
/** @type {any} */
const jupyter = require('tslab/dist/jupyter');

/** @typedef {import('./server.cjs').Publish} Publish */

/** @type {Publish} */
let destination = () => {};

/** @type {Publish} */
const output = (type, content) => destination(type, content);

/** From now on outputs go to this cell, even those of a timer that fires once it has ended.
 * @param {Publish} publish */
function sendOutputsTo(publish) {
  destination = publish;
}

/** @type {<T>(publish: Publish, work: () => Promise<T>) => Promise<T>} */
async function withOutputsTo(publish, work) {
  const before = destination;
  destination = publish;
  try {
    return await work();
  } finally {
    destination = before;
  }
}

/** @type {(content: object, isUpdate?: boolean) => void} */
const display = (content, isUpdate) => output(isUpdate ? 'update_display_data' : 'display_data', content);

function captureOutputs() {
  for (const name of /** @type {const} */ (['stdout', 'stderr'])) {
    const decoder = new StringDecoder();
    process[name].write = (/** @type {string | Uint8Array} */ chunk, /** @type {unknown[]} */ ...rest) => {
      output('stream', { name, text: typeof chunk === 'string' ? chunk : decoder.write(chunk) });
      const done = rest.at(-1);
      if (typeof done === 'function') process.nextTick(done);
      return true;
    };
  }
  console.clear = () => output('clear_output', { wait: false });
  // For `import { display } from 'tslab'`.
  jupyter.lastWriteDisplayData = display;
}

module.exports = { captureOutputs, display, sendOutputsTo, withOutputsTo };
