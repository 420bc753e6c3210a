// Runs the built command line again and again in one thread, which saves each command the time that Node takes to load it.
const { parentPort, workerData } = require('node:worker_threads');

const { port, finished } = workerData;
// The tuning of the garbage collector would reach the whole process, and slow the tests beside it.
require('node:v8').setFlagsFromString = () => {};

parentPort.on('message', async (args) => {
  const result = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) process[name].write = (text) => Boolean((result[name] += text));
  process.exitCode = 0;
  try {
    await require('../dist/cli/program.js').runCommand(args);
  } catch (error) {
    result.stderr += error.stack;
    process.exitCode = 1;
  }
  for (const signal of ['SIGINT', 'SIGTERM']) process.removeAllListeners(signal);
  port.postMessage({ ...result, status: process.exitCode });
  Atomics.add(finished, 0, 1);
  Atomics.notify(finished, 0);
});
