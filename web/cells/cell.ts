// One cell on the page: its editor, its buttons and the place for its outputs.
import type { EditorView } from '@codemirror/view';
import { find } from '../playground/dom';
import { editorFor } from './editor';

export class PageCell {
  readonly id: string;
  readonly outputs: HTMLElement;
  /** The code behind the outputs on show: this cell's, and then that of all it needs. Undefined for the saved outputs. */
  shownCode?: string[];
  private readonly savedOutputs: Element[];
  private readonly editor: EditorView;

  constructor(
    readonly element: HTMLElement,
    readonly original: string,
    edited: string | undefined,
    label: string,
    { onEdit, run }: { onEdit: (cell: PageCell) => void; run: (cell: PageCell) => void },
  ) {
    this.id = element.dataset.cell!;
    this.outputs = element.nextElementSibling as HTMLElement;
    this.savedOutputs = [...this.outputs.children];
    const mark = (): boolean => element.classList.toggle('edited', this.isEdited);
    this.editor = editorFor(
      edited ?? original,
      label,
      () => (mark(), onEdit(this)),
      () => run(this),
    );
    element.querySelector('pre')?.remove();
    find('.actions', element).before(this.editor.dom);
    if (mark()) this.open();
  }

  get source(): string {
    return this.editor.state.doc.toString();
  }

  get isEdited(): boolean {
    return this.source !== this.original;
  }

  open(): void {
    this.element.setAttribute('open', '');
  }

  focus(): void {
    this.open();
    this.editor.focus();
  }

  /** As an edit, so that the editor's undo brings the reader's text back. */
  reset(): void {
    if (this.isEdited) this.editor.dispatch({ changes: { from: 0, to: this.source.length, insert: this.original } });
    this.outputs.replaceChildren(...this.savedOutputs);
    this.shownCode = undefined;
  }
}
