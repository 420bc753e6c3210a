// Stands where the library imports HiGHS. That is megabytes, and few problems need it, so the page sends it on demand.
declare function importScripts(url: string): void;
declare const loadBundledHighs: () => Promise<unknown>;

let received: (source: string) => void;
export const receiveHighs = (source: string): void => received(source);

export default async function loadHighs(): Promise<unknown> {
  const source = await new Promise<string>((resolve) => {
    received = resolve;
    postMessage('needs HiGHS');
  });
  importScripts(URL.createObjectURL(new Blob([source], { type: 'text/javascript' })));
  return loadBundledHighs();
}
