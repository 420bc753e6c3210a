// Jupyter's questions, which run nothing: about the kernel, and about the code at the cursor.
const { isCompleteCode } = require('tslab/dist/converter');
const { printQuickInfo } = require('tslab/dist/inspect');
const { ts } = require('./compiler.cjs');
const { PROTOCOL_VERSION } = require('./wire.cjs');

const UNTERMINATED_TEMPLATE = 1160;

const KERNEL_INFO = {
  status: 'ok',
  protocol_version: PROTOCOL_VERSION,
  implementation: 'tslab',
  implementation_version: require('tslab/package.json').version,
  language_info: {
    name: 'typescript',
    version: ts.version,
    mimetype: 'text/typescript',
    file_extension: '.ts',
    codemirror_mode: { mode: 'typescript', name: 'javascript', typescript: true },
  },
  banner: `TypeScript ${ts.version} on Node ${process.versions.node}`,
  debugger: false,
};

/** @param {string} code */
const parse = (code) => ts.createSourceFile('cell.ts', code, ts.ScriptTarget.Latest, true);

// Jupyter counts code points, and TypeScript counts UTF-16 units, of which a letter such as 𝜃 has two.
/** @type {(code: string, points: number) => number} */
const inUnits = (code, points) => [...code].slice(0, points).join('').length;
/** @type {(code: string, units: number) => number} */
const inPoints = (code, units) => [...code.slice(0, units)].length;

/** The nodes around a position, from the innermost out.
 * @type {(node: import('typescript').Node, position: number) => import('typescript').Node[]} */
function nodesAround(node, position) {
  const inner = ts.forEachChild(node, (child) => (child.pos <= position && position <= child.end ? child : undefined));
  return [...(inner ? nodesAround(inner, position) : []), node];
}

/** A name's group, in `{ group: { name } }` or in `scenario.group.name`.
 * @param {import('typescript').Node} name */
function groupOf({ parent }) {
  const owner = ts.isPropertyAccessExpression(parent) ? parent.expression : parent.parent?.parent;
  return owner && (ts.isPropertyAssignment(owner) || ts.isPropertyAccessExpression(owner)) ? owner.name.getText() : '';
}

/** What the schema says of a parameter of a scenario or a site. Their types carry no comments.
 * @type {(name: import('typescript').Node) => string} */
function meaningOf(name) {
  if (!ts.isIdentifier(name)) return '';
  /** @type {Record<string, any>} */
  const groups = {
    ...require('../../dist/planner/site/schema').siteGroups,
    ...require('../../dist/lib/scenario/schema').scenarioGroups,
  };
  const description = groups[groupOf(name)]?.shape?.[name.text]?.description;
  return description ? `\n\n${description}` : '';
}

/** @param {string} code */
function completeness(code) {
  /** @type {{code: number}[]} */
  const faults = /** @type {any} */ (parse(code)).parseDiagnostics;
  if (faults.some((fault) => fault.code === UNTERMINATED_TEMPLATE)) return { status: 'incomplete', indent: '' };
  const { completed, indent } = isCompleteCode(code);
  if (!completed) return { status: 'incomplete', indent };
  return { status: faults.length > 0 ? 'invalid' : 'complete' };
}

/** @type {(tslab: import('tslab/dist/executor').Executor) => Record<string, import('./server.cjs').Handler>} */
const questionHandlers = (tslab) => ({
  kernel_info_request: () => KERNEL_INFO,
  is_complete_request: ({ code }) => completeness(code),

  complete_request({ code, cursor_pos }) {
    const { start, end, candidates } = tslab.complete(code, inUnits(code, cursor_pos));
    const replaced = { cursor_start: inPoints(code, start), cursor_end: inPoints(code, end) };
    return { status: 'ok', matches: candidates, ...replaced, metadata: {} };
  },

  inspect_request({ code, cursor_pos }) {
    const position = inUnits(code, cursor_pos);
    const around = nodesAround(parse(code), Math.min(position, code.trimEnd().length));
    const call = around.find(ts.isCallExpression);
    // Among a call's arguments, Shift+Tab explains the function, unless the cursor is on a name.
    const info = tslab.inspect(code, position) ?? (call && tslab.inspect(code, call.expression.end - 1));
    const data = info ? { 'text/plain': printQuickInfo(info) + meaningOf(around[0]) } : {};
    return { status: 'ok', found: Boolean(info), data, metadata: {} };
  },
});

module.exports = { questionHandlers };
