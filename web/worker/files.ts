import { InputError } from '../../lib/errors';
import { decodeText } from '../../lib/formats/text/decode';
import { LIMITS, refuseLargeFile } from '../../lib/limits';
import { decodeMap } from '../../planner/map/conversions';

/** A reader's file. Each copy that reaches the worker is a new object, so the `serial` says which one it is. */
export interface Dropped {
  file: File;
  serial: number;
}

export async function bytesOf({ file }: Dropped): Promise<Uint8Array> {
  refuseLargeFile(file.name, file.size);
  const buffer = await file.arrayBuffer().catch(() => {
    throw new InputError(`${file.name}: this is a folder, or a file that has changed or moved; drop the file again`);
  });
  return new Uint8Array(buffer);
}

/** The text, with any doubt about its encoding added to `warnings`. */
export async function textOf(dropped: Dropped, warnings: string[]): Promise<string> {
  return decodeText(dropped.file.name, await bytesOf(dropped), (text) => warnings.push(text));
}

/** As `textOf`, for a map. */
export async function mapOf(dropped: Dropped, warnings: string[]): Promise<string> {
  const { file } = dropped;
  const start = { ...dropped, file: new File([file.slice(0, 2 ** 16)], file.name) };
  const bytes = await bytesOf(file.size > LIMITS.fileBytes ? start : dropped);
  return decodeMap({ file: file.name }, bytes, file.size, (text) => warnings.push(text));
}

/** A function that works a value out again only when its key changes. */
export function lastOf<T>(): (key: unknown, make: () => T | Promise<T>) => Promise<T> {
  let last: { key: string; value: T } | undefined;
  return async (key, make) => {
    if (last?.key !== JSON.stringify(key)) last = { key: JSON.stringify(key), value: await make() };
    return last.value;
  };
}
