// On the walkthrough's pages: the buttons and the sliders. Everything behind them is loaded when one is first used.
import { loadScript } from '../scripts';
import { addControls } from './controls';
import { onEditsElsewhere, storedEdits } from './edits';

const { notebook } = document.querySelector<HTMLElement>('[data-notebook]')!.dataset;

async function workbench(): Promise<Workbench> {
  await Promise.all([loadScript('cells.js'), loadScript(`cells/${notebook}.js`)]);
  return window.openWorkbench();
}

for (const place of document.querySelectorAll<HTMLElement>('.live'))
  addControls(place, async (_, values) => (await workbench()).redraw(place, values));

addEventListener('click', ({ target }) => {
  const button = (target as Element).closest<HTMLElement>('button[data-do]');
  if (!button) return;
  button.ariaBusy = 'true';
  workbench()
    .then(
      (opened) => opened.press(button),
      (error: Error) => alert(error.message),
    )
    .finally(() => (button.ariaBusy = null));
});

function showEdits(edits: Record<string, string>): void {
  if (Object.keys(edits).length > 0) workbench().catch((error: Error) => alert(error.message));
}
showEdits(storedEdits());
onEditsElsewhere(showEdits);
