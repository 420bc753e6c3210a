// Scripts that are loaded only when they are needed. A page that is opened from disk can fetch nothing, and may not
// start a worker from a file, so each comes by a script element, and a worker as text.
const assets = (document.currentScript as HTMLScriptElement).src;
const loading = new Map<string, Promise<unknown>>();

/** `name` is in the edition's folder of assets. A script that failed to load is tried again on the next call. */
export function loadScript(name: string): Promise<unknown> {
  const load = (onload: (event: Event) => void, fail: (error: Error) => void): void => {
    const onerror = (): void => {
      loading.delete(name);
      fail(new Error(`${name} could not be loaded; check the connection, and try again`));
    };
    document.head.append(
      Object.assign(document.createElement('script'), { src: new URL(name, assets), onload, onerror }),
    );
  };
  if (!loading.has(name)) loading.set(name, new Promise(load));
  return loading.get(name)!;
}

const urls = new Map<string, string>();

export function workerFrom(source: string): Worker {
  if (!urls.has(source)) urls.set(source, URL.createObjectURL(new Blob([source], { type: 'text/javascript' })));
  return new Worker(urls.get(source)!);
}
