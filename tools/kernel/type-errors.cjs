// The type checker's messages, reworded so that they fit a screen and say what to do.
const { join, relative } = require('node:path');
const { adviceOnCode, notANumber, notAwaited } = require('./advice.cjs');
const { ts } = require('./compiler.cjs');

/** @typedef {import('typescript').Node} Node */
/** @typedef {import('typescript').Type} Type */
/** @typedef {import('typescript').TypeChecker} TypeChecker */
/** @typedef {import('typescript').Diagnostic} Diagnostic */
/** @typedef {import('typescript').DiagnosticMessageChain} Chain */

const NO_SUCH_PROPERTY = [2339, 2551];
const STRAY_KEY = [2353, 2559, 2561];
const BAD_CAST = 2352;
const NOT_ASSIGNABLE = [2322, 2345, 2739, 2740, 2741, 2820, BAD_CAST];
const BAD_OPERAND = [2362, 2363, 2365, 2367];
const NOT_ITERABLE = [2461, 2488];
const NO_SUCH_MODULE = 2307;
const LONGEST_TYPE = 80;
/** For a fault at one of these keys, which readers put in the wrong place. */
const ADVICE = new Map([
  ['codebook', 'Beams go in a list, as { asr: { codebook: [beam, …] } }; asr.readCodebook reads a file of them.'],
  ['scheduler', 'A function of your own goes to asr.compare or nb.runComparison.'],
  ['channel', 'A function of your own goes to asr.compare or nb.runComparison.'],
]);

/** The keys of an object type, then those one level down, as "group.key".
 * @type {(checker: TypeChecker, type: Type, depth?: number) => string[]} */
function keysOf(checker, type, depth = 2) {
  if (depth === 0 || !(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return [];
  if (checker.getIndexInfosOfType(type).length > 0) return [];
  return type
    .getProperties()
    .filter((key) => !key.name.startsWith('__@'))
    .flatMap((key) => [
      key.name,
      ...keysOf(checker, checker.getTypeOfSymbol(key), depth - 1).map((k) => `${key.name}.${k}`),
    ]);
}

/** Names a key that the expression around `node` has and its expected type lacks.
 * @type {(checker: TypeChecker, node: import('typescript').Node) => string | undefined} */
function describeStrayKey(checker, node) {
  // A fault in a literal marks one property, or its name.
  const property = [node, node.parent].find(ts.isObjectLiteralElement);
  let given = property?.parent ?? (ts.isAsExpression(node) ? node.expression : node);
  // One level further up, a parameter in the wrong group can be found in its own.
  if (ts.isPropertyAssignment(given.parent)) given = given.parent.parent;
  const wanted = checker.getContextualType(/** @type {import('typescript').Expression} */ (given));
  const known = wanted ? keysOf(checker, wanted) : [];
  const isClosed = (/** @type {string} */ key) => known.some((other) => other.startsWith(key.replace(/[^.]*$/, '')));
  const stray = keysOf(checker, checker.getTypeAtLocation(given)).find((key) => !known.includes(key) && isClosed(key));
  return stray && unknownKey(stray, known);
}

/** Loaded late, since the library may not have been built when the kernel starts.
 * @type {(key: string, known: string[]) => string} */
const unknownKey = (key, known) => require('../../dist/lib/errors').describeUnknownKey(key, known);

/** The outermost node that spans exactly what a diagnostic marks.
 * @type {(node: import('typescript').Node, start: number, end: number) => import('typescript').Node | undefined} */
function nodeAt(node, start, end) {
  if (node.pos > start || node.end < end) return undefined;
  if ((ts.isExpression(node) || ts.isObjectLiteralElement(node)) && node.getStart() === start && node.end === end)
    return node;
  return ts.forEachChild(node, (child) => nodeAt(child, start, end));
}

/** @type {(chain: Chain) => Chain[]} */
const linksOf = (chain) => [chain, ...(chain.next ?? []).flatMap(linksOf)];

/** The declarations of this version of the compiler leave the test out.
 * @type {(checker: any, given: Type, wanted: Type) => boolean} */
const fits = (checker, given, wanted) => checker.isTypeAssignableTo(given, wanted);

/** @param {Type} type */
const isPromise = (type) => type.getSymbol()?.name === 'Promise';
/** @param {Type} type */
const isEstimate = (type) => ['mean', 'low', 'high'].every((key) => type.getProperty(key));
/** The words that a type allows, as in 'asr' | 'sr'.
 * @param {Type} type */
const wordsOf = (type) =>
  (type.isUnion() ? type.types : [type]).flatMap((own) => (own.isStringLiteral() ? own.value : []));

/** @param {Node} node */
const named = (node) => (/^.{1,40}$/.test(node.getText()) ? node.getText() : 'this');

/** The values whose type a message is about.
 * @type {(node: Node, code: number) => Node[]} */
function subjectsOf(node, code) {
  const { parent } = node;
  if (NO_SUCH_PROPERTY.includes(code) && ts.isPropertyAccessExpression(parent)) return [parent.expression];
  const declaration = ts.isBindingElement(parent) ? parent.parent.parent : parent;
  if (ts.isVariableDeclaration(declaration) && declaration.initializer) return [declaration.initializer];
  if (ts.isPropertyAssignment(parent)) return [parent.initializer];
  if (ts.isPropertyAssignment(node)) return [node.initializer];
  if (ts.isShorthandPropertyAssignment(node)) return [node.name];
  return ts.isBinaryExpression(node) && BAD_OPERAND.includes(code) ? [node.left, node.right] : [node];
}

/** A promise where its result was meant, or an estimate where its mean was.
 * @type {(checker: TypeChecker, node: Node, code: number) => string | undefined} */
function describeWrapped(checker, node, code) {
  if (![...NO_SUCH_PROPERTY, ...NOT_ASSIGNABLE, ...BAD_OPERAND, ...NOT_ITERABLE].includes(code)) return undefined;
  for (const subject of subjectsOf(node, code)) {
    const type = checker.getTypeAtLocation(subject);
    if (isPromise(type)) return notAwaited(named(subject));
    if (!isEstimate(type)) continue;
    const wanted = checker.getContextualType(/** @type {import('typescript').Expression} */ (subject));
    const wantsNumber = NO_SUCH_PROPERTY.includes(code)
      ? node.getText() in Number.prototype
      : BAD_OPERAND.includes(code) || Boolean(wanted && wanted.flags & ts.TypeFlags.Number);
    if (wantsNumber) return notANumber(named(subject));
  }
  return undefined;
}

/** The innermost values that do not fit, each with the keys that lead to it.
 * @type {(checker: TypeChecker, given: Type, wanted: Type, path: string[]) => {path: string[], given: Type, wanted: Type}[]} */
function misfits(checker, given, wanted, path) {
  if (fits(checker, given, wanted)) return [];
  const inner = (given.flags & ts.TypeFlags.Object && path.length < 4 ? given.getProperties() : []).flatMap((key) => {
    const own = checker.isArrayType(given) ? undefined : wanted.getProperty(key.name);
    const target = own ? checker.getTypeOfSymbol(own) : wanted.getStringIndexType();
    return target ? misfits(checker, checker.getTypeOfSymbol(key), target, [...path, key.name]) : [];
  });
  return inner.length > 0 ? inner : [{ path, given, wanted }];
}

/** The keys of the literal that a value stands in, from the outermost.
 * @type {(node: Node) => string[]} */
const pathTo = ({ parent }) =>
  ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)
    ? [...pathTo(parent.parent), parent.name.getText()]
    : [];

/**
 * Names the key whose value does not fit, and what it may be. It is empty where the only fault is that TypeScript has
 * widened a word to `string`, as in `const changes = { tieBreak: 'best-rate' }`. The library checks those when it runs.
 * @type {(checker: TypeChecker, node: Node, code: number) => string | undefined}
 */
function describeMisfit(checker, node, code) {
  const [subject] = ts.isAsExpression(node) ? [node.expression] : subjectsOf(node, code);
  const wanted = checker.getContextualType(/** @type {import('typescript').Expression} */ (subject));
  if (!wanted) return undefined;
  const fault = misfits(checker, checker.getTypeAtLocation(subject), wanted, pathTo(subject)).find(
    (each) => !(each.path.length > 0 && each.given.flags & ts.TypeFlags.String && wordsOf(each.wanted).length > 0),
  );
  if (!fault) return fits(checker, checker.getTypeAtLocation(subject), wanted) ? undefined : '';

  const key = fault.path.length > 0 ? `"${fault.path.join('.')}"` : named(subject);
  const words = wordsOf(fault.wanted).map((word) => `"${word}"`);
  if (words.length > 1 && fault.given.flags & ts.TypeFlags.StringLike) {
    const allowed = words.sort().join(', ');
    if (!fault.given.isStringLiteral()) return `${key} must be one of ${allowed}; write as const after its value`;
    return `${fault.path.length > 0 ? `${key} cannot be` : 'this cannot be'} "${fault.given.value}"; choose from ${allowed}`;
  }
  if (fault.path.length === 0) return undefined;
  const isScalar = fault.given.flags & (ts.TypeFlags.NumberLike | ts.TypeFlags.StringLike);
  if (isScalar && checker.isArrayType(fault.wanted)) return `${key} must be a list; write it in brackets, like [1, 2]`;
  const [is, mustBe] = [checker.getBaseTypeOfLiteralType(fault.given), fault.wanted].map((own) =>
    checker.typeToString(own),
  );
  return is.length + mustBe.length < LONGEST_TYPE ? `${key} has the type ${is}, and needs ${mustBe}` : undefined;
}

/** @type {(diagnostic: Diagnostic) => string} */
function adviceOn({ file, start = 0, length = 0, code }) {
  const marked = file?.text.slice(start, start + length + 2) ?? '';
  if (code === NO_SUCH_MODULE && /^.[./]*\bdist\b/.test(marked)) {
    const path = relative(process.cwd(), join(__dirname, '..', '..', 'dist')).replaceAll('\\', '/');
    const dist = path.startsWith('.') ? path : `./${path}`;
    return `\nFrom this notebook’s folder, the library is '${dist}', and the helpers are '${dist}/notebook'.`;
  }
  const key = /^\w+(?=\s*[:,}])/.exec(marked)?.[0] ?? '';
  return ADVICE.has(key) ? `\n${ADVICE.get(key)}` : adviceOnCode(code);
}

/** The slip in the reader's own terms, where we know its kind.
 * @type {(checker: TypeChecker, node: Node, code: number, links: Chain[]) => string | undefined} */
function describeSlip(checker, node, code, links) {
  const wrapped = describeWrapped(checker, node, code);
  if (wrapped) return wrapped;
  if (NO_SUCH_PROPERTY.includes(code) && ts.isPropertyAccessExpression(node.parent)) {
    const known = keysOf(checker, checker.getTypeAtLocation(node.parent.expression));
    return known.length > 0 ? unknownKey(node.getText(), known) : undefined;
  }
  const hasStrayKey = links.some((link) => STRAY_KEY.includes(link.code));
  const stray = hasStrayKey || code === BAD_CAST ? describeStrayKey(checker, node) : undefined;
  return stray ?? (!hasStrayKey && NOT_ASSIGNABLE.includes(code) ? describeMisfit(checker, node, code) : undefined);
}

/** A line or two on a fault, or nothing if the cell may run. By default: the fault and its root cause, with long types cut.
 * @type {(checker: TypeChecker, diagnostic: Diagnostic) => string} */
function explain(checker, diagnostic) {
  const { file, start = 0, length = 0, code, category, messageText } = diagnostic;
  const links = linksOf(typeof messageText === 'string' ? { code, category, messageText } : messageText);
  const node = file && nodeAt(file, start, start + length);
  const cut = (/** @type {string} */ type) =>
    type.length > LONGEST_TYPE ? `${type.slice(0, LONGEST_TYPE / 2)}…'` : type;
  const text =
    (node && describeSlip(checker, node, code, links)) ??
    [...new Set([links[0], links[links.length - 1]])]
      .map((link) => link.messageText.replace(/'[^']*'/g, cut))
      .join(' ');
  return text && text + adviceOn(diagnostic);
}

module.exports = { explain };
