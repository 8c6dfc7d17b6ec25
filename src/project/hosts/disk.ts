import { isUtf8 } from 'node:buffer';
import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { tooLarge } from '../../download/download.ts';
import { LIMITS } from '../../report/limits.ts';
import { isMarkup } from '../../source/languages.ts';
import { encodingOf, refuseGarbled } from './encoding.ts';
import { causeOfFileError } from './file-errors.ts';
import type { Host } from './host.ts';

// The files on this machine, as a host for source/.

/** With no byte-order mark, UTF-16 shows in the zero half of each ASCII character. */
function unmarkedUtf16(bytes: Buffer): string | null {
  const [a, b, c, d] = bytes;
  if (a && b === 0 && c && d === 0) return 'utf-16le';
  return a === 0 && b && c === 0 && d ? 'utf-16be' : null;
}

/** The text of a source file, however it was saved. Throws where that would be a guess. */
function readText(path: string): string {
  const stats = statSync(path);
  if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
  if (stats.size > LIMITS.sheetSize) throw new Error(tooLarge(LIMITS.sheetSize).failure);
  // Nearly every file is UTF-8, whatever it declares: an editor that converts one leaves the old declaration there.
  const plain = readFileSync(path, 'utf8');
  if (!plain.includes('\ufffd') && !plain.includes('\0')) return plain.replace(/^\ufeff/, '');
  const bytes = readFileSync(path);
  const isPage = isMarkup(path);
  const encoding = encodingOf(bytes, isPage) ?? unmarkedUtf16(bytes) ?? 'utf-8';
  const isPlain = !encoding.startsWith('utf-16') && isUtf8(bytes);
  const text = new TextDecoder(isPlain ? 'utf-8' : encoding).decode(bytes);
  if (text.slice(0, 64).includes('\0')) throw new Error('it is not text, or is UTF-32. Save it as UTF-8');
  if (isPlain || encoding !== 'utf-8') return text;
  refuseGarbled(text, isPage);
  // In Shift_JIS, Big5 and GBK, the second byte of a character can be that of a backslash.
  return text.replaceAll('\ufffd\\', '\ufffd\ufffd');
}

function explained<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new Error(causeOfFileError(error));
  }
}

export const DISK: Host = {
  read: (path) => explained(() => readText(path)),
  list: (folder) =>
    explained(() => readdirSync(folder, { withFileTypes: true })).map((entry) => ({
      name: entry.name,
      isFolder: entry.isDirectory(),
      isLink: entry.isSymbolicLink(),
    })),
  kindOf(path) {
    try {
      const stats = statSync(path, { throwIfNoEntry: false });
      return stats ? (stats.isDirectory() ? 'folder' : 'file') : null;
    } catch {
      return null;
    }
  },
  resolve(path) {
    try {
      return realpathSync.native(path);
    } catch {
      return path;
    }
  },
};
