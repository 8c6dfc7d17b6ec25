// Finds the file that an import names, as bundlers do.

import { basename, dirname, join, resolve } from 'node:path';
import { exports, imports } from 'resolve.exports';
import { getOrInsert } from '../../collections/maps.ts';
import { filesFor } from '../imports.ts';
import { languageNamed } from '../languages.ts';
import type { Host } from './host.ts';
import { foldersFrom, readIfThere } from './host.ts';

export interface Resolved {
  /** With links followed. */
  path: string;
  inPackage: boolean;
}

function withoutEscapes(url: string): string {
  try {
    return decodeURIComponent(url);
  } catch {
    return url;
  }
}

export class ImportResolver {
  readonly #known = new Map<string, Resolved | null>();
  readonly #host: Host;

  constructor(host: Host) {
    this.#host = host;
  }

  resolve(specifier: string, importer: string, language: string): Resolved | null {
    const folder = dirname(importer);
    const key = `${language}\0${specifier.startsWith('.') ? resolve(folder, specifier) : `${folder}\0${specifier}`}`;
    return getOrInsert(this.#known, key, () =>
      this.#find(specifier.replace(/(?<=.)[?#].*/s, ''), folder, language),
    );
  }

  #find(specifier: string, folder: string, language: string): Resolved | null {
    const local = [specifier, withoutEscapes(specifier)].flatMap((path) =>
      path.startsWith('/')
        ? [...this.#rootsFrom(folder).map((root) => join(root, path)), path]
        : resolve(folder, path),
    );
    const path = this.#first(local, language);
    if (path || /^[./]/.test(specifier)) return path ? { path, inPackage: false } : null;
    // webpack and Sass each have a prefix that says "a package".
    const inPackage = this.#first(
      this.#placesInPackages(specifier.replace(/^(?:~|pkg:)/, ''), folder, language),
      language,
    );
    return inPackage ? { path: inPackage, inPackage: !specifier.startsWith('#') } : null;
  }

  #first(places: string[], language: string): string | null {
    const file = [...new Set(places)]
      .flatMap((place) => filesFor(place, language))
      .find((each) => this.#host.kindOf(each) === 'file');
    return file ? this.#host.resolve(file) : null;
  }

  /** Where a dev server would look for `/path`: the folders up to that of the package, and their `public`. */
  #rootsFrom(start: string): string[] {
    const folders = foldersFrom(start);
    const top = folders.findIndex(
      (folder) => folder === resolve() || this.#host.kindOf(join(folder, 'package.json')),
    );
    return folders.slice(0, top + 1 || undefined).flatMap((folder) => [folder, join(folder, 'public')]);
  }

  #placesInPackages(request: string, start: string, language: string): string[] {
    const [, name = '', subpath = ''] = /^((?:@[^/]+\/)?[^/]+)(.*)/s.exec(request) ?? [];
    const isOwn = request.startsWith('#');
    const folder = foldersFrom(start)
      .map((each) => (isOwn ? each : join(each, 'node_modules', name)))
      .find((each) => this.#host.kindOf(isOwn ? join(each, 'package.json') : each));
    if (!folder) return [];
    const fields = [languageNamed(language)?.imports?.field ?? [], 'style'].flat();
    try {
      const manifest = { name, ...JSON.parse(readIfThere(this.#host, join(folder, 'package.json')) ?? '{}') };
      const mapped = (isOwn ? imports : exports)(manifest, isOwn ? request : `.${subpath}`, {
        conditions: fields,
        unsafe: true,
      });
      const named =
        mapped ?? (subpath ? [subpath] : [...fields, 'main'].flatMap((field) => manifest[field] ?? []));
      return [...named, subpath].map((path) => join(folder, path));
    } catch {
      return [join(folder, subpath)];
    }
  }
}

/** Whether an alias such as `@/styles/media` ends in the name of this file. */
export function mayName(specifier: string, path: string): boolean {
  const stemOf = (each: string): string => {
    const stem = basename(each).replace(/^[@~#$_]+|\.\w+$/g, '');
    return stem === 'index' ? stemOf(dirname(each)) : stem;
  };
  return stemOf(specifier) === stemOf(path);
}
