// The TypeScript that comes with tslab, which is older than the one that builds the library.
const compilerFile = require.resolve('@tslab/typescript-for-tslab', { paths: [require.resolve('tslab')] });
/** @type {typeof import('typescript')} */
const ts = require(compilerFile);

module.exports = { compilerFile, ts };
