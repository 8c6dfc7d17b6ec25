// Which files a local page may have. It may be one that was downloaded, and can send on whatever it reads.
import { realpathSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { isInside, type LocalTarget, projectOf, typeOf } from './site.ts';

/** The folders of package managers are hidden only by their names. */
const HIDDEN = /(?:^|[\\/])(?<!node_modules[\\/])\.(?!\.(?:[\\/]|$)|well-known)/;

const STYLE_SOURCE = /\.(?:(?:p|post|s)?css|sass|less|css\.map)$/i;

/** By `Sec-Fetch-Dest`, which a script can't set: the types that a page can show or run, and not read. */
const EMBEDDED: Record<string, RegExp> = {
  script: /javascript|^application\/node$/,
  style: /^text\/css$/,
  image: /^image\//,
  font: /font/,
  video: /^(?:video|audio)\/|mp4/,
  audio: /^(?:video|audio)\//,
  track: /vtt/,
  document: /html|svg/,
  iframe: /html|svg/,
  frame: /html/,
};

export class Access {
  /** All of this folder may be read: the root, or else the project. A lone file has none. */
  readonly folder: string | undefined;
  readonly #target: LocalTarget;
  readonly #linkedSheets = new Set<string>();

  constructor(target: LocalTarget, root: string | undefined) {
    this.#target = target;
    this.folder = root ?? (target.kind === 'page' ? projectOf(target.files[0] as string) : undefined);
  }

  /** `destination` is what the browser says that the file is for. */
  allows(file: string, destination: string): boolean {
    const { files, kind } = this.#target;
    if (files.includes(file)) return true;
    // A link can give any file a harmless name, so what it leads to has to pass too.
    const real = realpathSync(file);
    const from = this.folder ?? dirname(files[0] as string);
    if ([relative(from, file), relative(realpathSync(from), real)].some((way) => HIDDEN.test(way)))
      return false;
    if (this.folder) return isInside(this.folder, file) && isInside(realpathSync(this.folder), real);
    if (typeOf(file) !== typeOf(real)) return false;
    // No script runs beside CSS files.
    if (kind === 'sheets' && STYLE_SOURCE.test(real)) return true;
    if (!EMBEDDED[destination]?.test(typeOf(real))) return this.#linkedSheets.has(file.replace(/\.map$/, ''));
    if (destination === 'style') this.#linkedSheets.add(file);
    return true;
  }

  /** A map's sources are asked for by us, and only add names to a report. */
  static isForMap(file: string): boolean {
    return /\.(?:map|s[ac]ss|less)$/i.test(file);
  }
}
