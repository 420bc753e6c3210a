import { find, report, set } from './dom';

/** The address names files that this page has not been given. */
export class MissingFiles extends Error {
  constructor(names: string[]) {
    super(
      `This view needs ${names.join(' and ')}. Files never leave a browser, so neither a link nor a reload brings them back. Drop them here, or start again.`,
    );
  }
}

/** Draws an answer, and gives its warnings. */
export type Show = () => string[];

/**
 * A function to call on each change to a playground. `ask` gives undefined if it was overtaken. Its answer or its error
 * is shown unless a newer one already has been, and the section is busy until the newest is.
 */
export function answering(section: HTMLElement, ask: () => Promise<Show | undefined>): () => Promise<void> {
  const messages = find('.messages', section);
  let asked = 0;
  let shown = 0;
  return async () => {
    const turn = ++asked;
    set(section, { 'aria-busy': true });
    const answer = await ask().catch((error: Error) => error);
    if (!answer || turn < shown) return;
    shown = turn;
    const state = answer instanceof MissingFiles ? 'waiting' : answer instanceof Error ? 'failed' : 'answered';
    if (typeof answer === 'function') report(messages, undefined, answer());
    else report(messages, answer, [], state === 'waiting' ? '' : undefined);
    set(section, { 'data-state': state, 'aria-busy': turn < asked });
  };
}
