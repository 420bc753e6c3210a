// The numbered cells that this kernel has run. It keeps nothing of earlier sessions.

const SESSION = 1;

/** @typedef {{count: number, code: string, result?: string}} Entry */

/** @param {string} glob */
function patternOf(glob) {
  const wildcards = { '*': '.*', '?': '.' };
  const source = glob.replace(/[\\^$.*+?()[\]{}|]/g, (sign) => Reflect.get(wildcards, sign) ?? `\\${sign}`);
  return new RegExp(`^${source}$`, 'su');
}

/** @type {(entries: Entry[], request: any) => Entry[]} */
function selected(entries, { hist_access_type, session, start, stop, n, pattern, unique }) {
  // Session 0 means the present one.
  if (hist_access_type === 'range')
    return session && session !== SESSION
      ? []
      : entries.filter(({ count }) => count >= (start ?? 0) && count < (stop || Infinity));
  let found = entries;
  if (hist_access_type === 'search') {
    const wanted = patternOf(pattern ?? '*');
    found = found.filter(({ code }) => wanted.test(code));
    if (unique) found = found.filter((entry, _, all) => all.findLast(({ code }) => code === entry.code) === entry);
  }
  return found.slice(Math.max(0, found.length - (n ?? Infinity)));
}

/** @type {(entries: Entry[], request: any) => object} */
function historyReply(entries, request) {
  const history = selected(entries, request).map(({ count, code, result = null }) => [
    SESSION,
    count,
    request.output ? [code, result] : code,
  ]);
  return { status: 'ok', history };
}

module.exports = { historyReply };
