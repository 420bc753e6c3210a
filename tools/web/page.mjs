// The frame round every page.
import { posix } from 'node:path';
import { escapeHtml, pagePath } from './markdown.mjs';

const ICON = encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><path d="M1 8 15 1v6zM1 8l14 7V9z" fill="#0072b2"/></svg>',
);

/** Scripts are plain ones, since a page that is opened from disk may not load modules.
 * @type {(path: string, parts: {title: string, body: string, assets: string[], footer?: string}) => string} */
export function page(path, { title, body, assets, footer = '' }) {
  const up = '../'.repeat(path.split('/').length - 1);
  // On the front page itself, a reload would lose the reader's files.
  const front = path === 'index.html' ? '' : `${up}index.html`;
  const tags = ['style.css', ...assets].map((name) =>
    name.endsWith('.css')
      ? `<link rel="stylesheet" href="${up}assets/${name}">`
      : `<script defer src="${up}assets/${name}"></script>`,
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="connect-src 'none'">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:image/svg+xml,${ICON}">
<script src="${up}assets/page.js"></script>
${tags.join('\n')}
</head>
<body>
<header class="masthead">
<a class="skip" href="#main">Skip to the text</a>
<a class="home" href="${front || '#main'}">The smart repeater</a>
<a href="${front}#notebooks">Notebooks</a>
<a href="${up}README.html">Manual</a>
<button id="theme" aria-pressed="false">Dark</button>
</header>
<main id="main">
${body}
</main>
<footer>${footer || `<span>An independent reproduction. <a href="${up}LICENSE" download>MIT licence</a>.</span>`}</footer>
</body>
</html>
`;
}

/** A notebook or a page of the manual, with its contents under its title.
 * @type {(prose: import('./markdown.mjs').Prose, body: string, neighbours: ({source: string, title: string} | undefined)[]) => string} */
export function article({ source, headings }, body, neighbours) {
  const sections = headings.filter(({ level }) => level === 2);
  const links = sections.map(({ id, text }) => `<li><a href="#${encodeURIComponent(id)}">${escapeHtml(text)}</a></li>`);
  const contents = `<nav class="contents" aria-label="Contents"><details open><summary>Contents</summary><ol>${links.join('')}</ol></details></nav>`;
  const note = `<p class="note">This is <a href="${posix.basename(source)}" download>a notebook</a> as it was last run. Where it asks you to edit or run a cell, that takes JupyterLab; <a href="../README.html">the manual</a> says how.</p>`;
  const opening = (source.endsWith('.ipynb') ? note : '') + (sections.length > 1 ? contents : '');
  const footer = neighbours.map((other, after) => {
    if (!other) return '<span></span>';
    const href = pagePath(posix.basename(other.source));
    return `<a href="${href}" rel="${after ? 'next' : 'prev'}">${after ? 'Next' : 'Before'}: ${escapeHtml(other.title)}</a>`;
  });
  return page(pagePath(source), {
    title: headings[0]?.text ?? source,
    body: body.replace(/<\/h1>\n/, (end) => end + opening),
    assets: [
      ...(body.includes('class="katex') ? ['katex.css'] : []),
      ...(body.includes('<figure') ? ['charts.js'] : []),
    ],
    footer: footer.join(''),
  });
}
