// CodeMirror, in the colours of the pages' own code.
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { typescriptLanguage } from '@codemirror/lang-javascript';
import { bracketMatching, HighlightStyle, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';

const colours = HighlightStyle.define([
  { tag: tags.comment, class: 'hljs-comment' },
  { tag: [tags.keyword, tags.bool, tags.null], class: 'hljs-keyword' },
  { tag: [tags.string, tags.regexp], class: 'hljs-string' },
  { tag: tags.number, class: 'hljs-number' },
  { tag: tags.function(tags.variableName), class: 'hljs-title' },
]);

/** Tab is left alone, so that a keyboard can leave the editor. */
export function editorFor(doc: string, label: string, onEdit: (source: string) => void, run: () => void): EditorView {
  const runs = ['Shift-Enter', 'Mod-Enter'].map((key) => ({ key, run: () => (run(), true) }));
  return new EditorView({
    doc,
    extensions: [
      keymap.of([...runs, ...defaultKeymap, ...historyKeymap]),
      [lineNumbers(), history(), indentOnInput(), bracketMatching(), typescriptLanguage, syntaxHighlighting(colours)],
      EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onEdit(state.doc.toString())),
    ],
  });
}
