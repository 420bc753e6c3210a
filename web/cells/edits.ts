// A reader's edits to one notebook, by cell. They stay in this browser, and never travel in an address.
const key = (): string => `asr-edits:${document.querySelector<HTMLElement>('[data-notebook]')!.dataset.notebook}`;

export function storedEdits(): Record<string, string> {
  try {
    const entries = Object.entries(JSON.parse(localStorage.getItem(key()) ?? '{}'));
    return Object.fromEntries(entries.filter((entry): entry is [string, string] => typeof entry[1] === 'string'));
  } catch {
    return {};
  }
}

/** Without a `source`, the edit is dropped. False where the browser refuses to store it. */
export function storeEdit(id: string, source?: string): boolean {
  try {
    // Read again each time, since another tab may have edited another cell.
    localStorage.setItem(key(), JSON.stringify({ ...storedEdits(), [id]: source }));
    return true;
  } catch {
    return false;
  }
}

/** Hears of the edits whenever another tab may have changed them. A page that comes back from the history has missed some. */
export function onEditsElsewhere(listener: (edits: Record<string, string>) => void): void {
  let whenLeft = '';
  addEventListener('storage', (event) => event.key === key() && listener(storedEdits()));
  addEventListener('pagehide', () => (whenLeft = JSON.stringify(storedEdits())));
  addEventListener('pageshow', ({ persisted }) => {
    // Where the browser stores nothing, the edits on the page are the only ones.
    if (persisted && JSON.stringify(storedEdits()) !== whenLeft) listener(storedEdits());
  });
}
