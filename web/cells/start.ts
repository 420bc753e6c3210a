// On the walkthrough's pages: the buttons and the sliders. Everything behind them is loaded when one is first used.
import { controlsFor } from '../../tools/kernel/widget.mjs';
import { loadScript } from '../scripts';
import { storedEdits } from './edits';

const { notebook } = document.querySelector<HTMLElement>('[data-notebook]')!.dataset;

async function workbench(): Promise<Workbench> {
  await Promise.all([loadScript('cells.js'), loadScript(`cells/${notebook}.js`)]);
  return window.openWorkbench();
}

for (const place of document.querySelectorAll<HTMLElement>('[data-controls]')) {
  const outputs = place.closest('.outputs')!;
  const index = [...outputs.querySelectorAll('[data-controls]')].indexOf(place);
  const redraw = async (values: object): Promise<void> => (await workbench()).redraw(place, index, values);
  place.prepend(controlsFor(JSON.parse(place.dataset.controls!), redraw));
}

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

if (Object.keys(storedEdits()).length > 0) workbench().catch((error: Error) => alert(error.message));
