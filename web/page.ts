// On every page: the choice of light or dark. It runs before the page is drawn, so that nothing flashes.
const system = matchMedia('(prefers-color-scheme: dark)');
const { dataset } = document.documentElement;

/** Storage can be barred, as in a private window. The choice then lasts for this page. */
function stored(action: () => string | null | void): string | undefined {
  try {
    return action() ?? undefined;
  } catch {
    return undefined;
  }
}

function show(theme = system.matches ? 'dark' : 'light'): void {
  dataset.theme = theme;
  document.querySelector('#theme')?.setAttribute('aria-pressed', String(theme === 'dark'));
}

const showChosen = (): void => show(stored(() => localStorage.getItem('asr-theme')));
showChosen();
system.addEventListener('change', showChosen);
addEventListener('DOMContentLoaded', () => {
  showChosen();
  document.querySelector('#theme')!.addEventListener('click', () => {
    show(dataset.theme === 'dark' ? 'light' : 'dark');
    stored(() => localStorage.setItem('asr-theme', dataset.theme!));
  });
});

export {};
