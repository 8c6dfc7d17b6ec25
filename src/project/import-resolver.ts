// Finds the file that an import names, as bundlers do.

import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { getOrInsert } from '../collections/maps.ts';
import { filesFor } from '../source/imports.ts';
import { languageNamed } from '../source/languages.ts';
import type { ImportPaths } from './config/aliases.ts';
import type { Host } from './hosts/host.ts';
import { foldersFrom } from './hosts/host.ts';
import { placesInPackages } from './packages.ts';

function withoutEscapes(url: string): string {
  try {
    return decodeURIComponent(url);
  } catch {
    return url;
  }
}

export class ImportResolver {
  readonly #known = new Map<string, string | null>();
  readonly #host: Host;
  readonly #paths: ImportPaths;

  constructor(host: Host, paths: ImportPaths = { aliases: [], loadPaths: [] }) {
    this.#host = host;
    this.#paths = paths;
  }

  /** The real path of the file, or null. */
  resolve(specifier: string, folder: string, language: string): string | null {
    return getOrInsert(this.#known, `${language}\0${folder}\0${specifier}`, () =>
      this.#find(specifier.replace(/(?<=.)[?#].*/s, ''), folder, language),
    );
  }

  #find(specifier: string, folder: string, language: string): string | null {
    const local = [specifier, withoutEscapes(specifier)].flatMap((path) =>
      path.startsWith('/')
        ? [...this.#rootsFrom(folder).map((root) => join(root, path)), path]
        : resolve(folder, path),
    );
    const path = this.#first(local, language);
    if (path || specifier.startsWith('.')) return path;
    // webpack and Sass each have a prefix that says "not relative".
    const request = specifier.replace(/^(?:~(?![~/])|pkg:)/, '');
    const fields = [languageNamed(language)?.imports?.field ?? [], 'style'].flat();
    const aliased = this.#paths.aliases.flatMap(({ pattern, target }) => {
      const [before = '', after] = pattern.split('*');
      const match = [specifier, request].find((each) =>
        after === undefined ? each === before : each.startsWith(before) && each.endsWith(after),
      );
      return match
        ? target.replace('*', () => match.slice(before.length, match.length - (after?.length ?? 0)))
        : [];
    });
    const places = [...aliased, ...this.#paths.loadPaths.map((base) => join(base, request)), request];
    return this.#first(
      places.flatMap((place) =>
        isAbsolute(place) ? place : placesInPackages(this.#host, place, folder, fields),
      ),
      language,
    );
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
}

/** A file's name as an import may spell it. */
export function stemOf(path: string): string {
  const stem = basename(path).replace(/^[@~#$_]+|\.\w+$/g, '');
  return stem === 'index' ? stemOf(dirname(path)) : stem;
}

/** Whether an alias such as `@/styles/media` ends in the name of this file. */
export const mayName = (specifier: string, path: string): boolean => stemOf(specifier) === stemOf(path);
