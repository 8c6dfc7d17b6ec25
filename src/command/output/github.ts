// Problems as the annotations of GitHub Actions.

import { existsSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { foldersFrom } from '../../project/hosts/host.ts';
import type { FileLocation } from '../../report/file-location.ts';
import type { Problem } from '../../report/report.ts';
import { capped } from './format.ts';
import { safe } from './terminal.ts';

const LEVELS = { error: 'error', warning: 'warning', info: 'notice' };

const encoded = (text: string, characters: RegExp): string =>
  safe(text).replace(characters, encodeURIComponent);

/** GitHub counts from the repository's root, wherever that is checked out and the step runs. */
const repositoryRoot = (): string =>
  foldersFrom(process.cwd()).find((folder) => existsSync(join(folder, '.git'))) ??
  process.env.GITHUB_WORKSPACE ??
  '';

export function formatAnnotations(problems: Problem[]): string[] {
  const root = repositoryRoot();
  const { kept, notes } = capped(problems);
  const lines = kept.map(({ severity, code, message, location }) => {
    const { file } = (location ?? {}) as FileLocation;
    // The sheet of a live site is no file of the repository.
    const path = file && !/^[a-z][\w+.-]+:/i.test(file.path) ? resolve(file.path) : null;
    const place = location &&
      file &&
      path && {
        file: relative(root, path).replaceAll(sep, '/'),
        line: file.line,
        endLine: file.line + location.endLine - location.line,
        // It takes columns only within one line.
        ...(location.line === location.endLine && {
          col: file.column,
          endColumn: file.column + location.endColumn - location.column,
        }),
      };
    const properties = Object.entries({ ...place, title: code }).map(
      ([key, value]) => `${key}=${encoded(`${value}`, /[%:,]/g)}`,
    );
    return `::${LEVELS[severity]} ${properties}::${encoded(message, /%/g)}`;
  });
  return [...lines, ...notes];
}
