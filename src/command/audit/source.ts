// Finds the line of a cause in the project's own file, where marks or a source map have named that file.
import { join, resolve } from 'node:path';
import { DISK } from '../../project/hosts/disk.ts';
import { readIfThere } from '../../project/hosts/host.ts';
import { Lines } from '../../query/lines.ts';
import type { FileLocation } from '../../report/file-location.ts';
import type { Cause } from '../../report/report.ts';
import { isSource } from '../../source/languages.ts';
import { isInside } from '../local/site.ts';
import { shownPath } from '../locations.ts';

/** A map names a source by a URL, of which only the end is its path in the project. */
function fileInProject(named: string): string | undefined {
  const parts = named
    .replace(/[?#].*/s, '')
    .replace(/^[a-z-]{2,}:\/\/[^/]*/i, '')
    .split(/[\\/]/);
  const ends = parts
    .slice(0, Math.max(1, parts.length - 1))
    .map((_, index) => join(process.cwd(), ...parts.slice(index)));
  return [resolve(named), ...ends].find(
    (path) => isInside(process.cwd(), path) && isSource(path) && DISK.kindOf(path) === 'file',
  );
}

/** Marks lead only to the query around a declaration. A file counts only if the declaration is really there. */
export function locateCause({ location, property, value, query }: Cause): void {
  const { file } = (location ?? {}) as FileLocation;
  const path = file && fileInProject(file.path);
  const text = path && readIfThere(DISK, path);
  if (!file || !path || !text) return;
  const lines = new Lines(text);
  const start = lines.offsetOf(file);
  const isAtQuery = !!query && text.startsWith('@media', start);
  const patterns = [`${property}: ${value}`, `${property}:${value}`];
  const offset = isAtQuery
    ? patterns.map((each) => text.indexOf(each, start)).find((each) => each >= 0)
    : start;
  if (offset !== undefined && text.startsWith(property, offset))
    Object.assign(file, { path: shownPath(path), ...lines.positionOf(offset) });
}
