// Stands in for the parts of Node that the library imports. What needs a file says so, and the rest has a twin here.
import { InputError } from '../../../lib/errors';

function needsJupyter(): never {
  throw new InputError('a cell in the browser has no files; this needs JupyterLab');
}

export {
  needsJupyter as closeSync,
  needsJupyter as createHash,
  needsJupyter as deserialize,
  needsJupyter as draw,
  needsJupyter as existsSync,
  needsJupyter as fstatSync,
  needsJupyter as openSync,
  needsJupyter as pictureFiles,
  needsJupyter as readdirSync,
  needsJupyter as readFileSync,
  needsJupyter as readSync,
  needsJupyter as serialize,
  needsJupyter as statSync,
  needsJupyter as writeFiles,
};

export const join = (...parts: string[]): string => parts.join('/');
export const dirname = (path: string): string => path;
export const isAbsolute = (): boolean => true;
export const randomUUID = (): string => String(Math.random());
export const setImmediate = (): Promise<void> => Promise.resolve();
