import { InputError } from '../../errors';

const startsWith = (bytes: Uint8Array, ...signatures: number[][]): boolean =>
  signatures.some((signature) => signature.every((byte, i) => bytes[i] === byte));

/** Formats that people bring and that we do not read, by the end of the name or, after the line break, the first bytes. */
/* eslint-disable no-control-regex */
const UNREAD: [RegExp, string][] = [
  [/\.kmz\nPK/i, 'a KMZ archive, which is not read; unzip it, and name the doc.kml inside'],
  [
    /\.npz\nPK|\n(\x93NUMPY|MATLAB \d)/i,
    'a lone NumPy or MATLAB matrix, which is not read; if it is part of a DeepMIMO scenario, name its folder',
  ],
  [
    /\n(PK\x03\x04|\xd0\xcf\x11\xe0|\x1f\x8b)/,
    'a spreadsheet or an archive, not a text file; unpack it, or save the spreadsheet as CSV',
  ],
  [/\n\0\0\x27\x0a|\.(dbf|prj)\n/i, 'a Shapefile, which is not read; export it as GeoJSON in WGS 84'],
  [/\nSQLite format/, 'a GeoPackage or SQLite database, which is not read; export the layer as GeoJSON in WGS 84'],
  [/\n\x89HDF/, 'HDF5, which is not read; export a CSV'],
  [/\nPAR1/, 'Parquet, which is not read; export a CSV'],
  [/\n\x80[\x02-\x05]/, 'a Python pickle, which is not read; export a CSV'],
  [/\n%PDF/, 'a PDF, which is not read; ask for its data as a CSV'],
  [/\.p2m\n/i, 'Wireless InSite output, which is not read; convert it with DeepMIMO 4, and name that folder'],
  [
    /\.(ffd|ffs|ffe|uan)\n/i,
    'a far-field file, which is not read; export one cut as a table of angle and gain, or as MSI',
  ],
];
/* eslint-enable no-control-regex */

/** TextDecoder has no UTF-32. */
function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = '';
  for (let at = 0; at < bytes.length; at += 4) {
    const code = at + 4 <= bytes.length ? view.getUint32(at, littleEndian) : Infinity;
    text += code <= 0x10ffff ? String.fromCodePoint(code) : '\uFFFD';
  }
  return text;
}

/** Undefined where the bytes are in no Unicode encoding, nor in one that an XML file declares. */
function decodeKnown(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, [0xff, 0xfe, 0, 0], [0, 0, 0xfe, 0xff])) return decodeUtf32(bytes, bytes[0] === 0xff);
  // Without a mark, UTF-16 shows in the zero byte that each ASCII character has.
  const head = bytes.subarray(0, 200);
  const [evenZeros, oddZeros] = [0, 1].map((side) => head.filter((byte, i) => byte === 0 && i % 2 === side).length);
  const marked = startsWith(bytes, [0xff, 0xfe], [0xfe, 0xff]);
  if (marked || evenZeros + oddZeros > head.length / 4) {
    const bigEndian = marked ? bytes[0] === 0xfe : evenZeros > oddZeros;
    return new TextDecoder(bigEndian ? 'utf-16be' : 'utf-16le').decode(bytes);
  }
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(String.fromCharCode(...head))?.[1];
  for (const encoding of declared ? ['utf-8', declared] : ['utf-8']) {
    try {
      const decoder = new TextDecoder(encoding, { fatal: true });
      return encoding === 'utf-8' ? decoder.decode(bytes) : decoder.decode(bytes, { stream: true });
    } catch {
      continue;
    }
  }
  return undefined;
}

/** Text from UTF-8, UTF-16, UTF-32 or Windows-1252, with no byte-order mark and with \n for every line end. */
export function decodeText(
  file: string,
  bytes: Uint8Array,
  warn = (text: string): void => console.warn(`warning: ${text}`),
): string {
  const [, mend] =
    UNREAD.find(([sign]) => sign.test(`${file}\n${String.fromCharCode(...bytes.subarray(0, 16))}`)) ?? [];
  if (mend) throw new InputError(`${file}: this is ${mend}`);
  const known = decodeKnown(bytes);
  // Unless it is streaming, Node 20 takes Windows-1252 for Latin-1, and loses € and curly quotes.
  const text = known ?? new TextDecoder('windows-1252').decode(bytes, { stream: true });
  const lineOf = (pattern: RegExp): number => text.slice(0, text.search(pattern)).split(/\r\n?|\n/).length;
  if (text.includes('\0'))
    throw new InputError(`${file}, line ${lineOf(/\0/)}: a NUL byte is not text; save the file again as text`);
  // No other file says which code page it is in, so the guess is never silent.
  if (known === undefined) {
    warn(
      `${file}, line ${lineOf(/\P{ASCII}/u)}: not UTF-8, so read as Windows-1252; if names look wrong, save it as UTF-8`,
    );
  }
  // Old DOS programs end a file with Ctrl-Z.
  return text
    .replaceAll('\uFEFF', '')
    .replaceAll('\x1a', '')
    .replace(/\r{1,3}\n|\r/g, '\n');
}
