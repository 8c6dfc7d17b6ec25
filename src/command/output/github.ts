// Problems as the annotations of GitHub Actions.

import { relative, resolve, sep } from 'node:path';
import type { Problem } from '../../report/report.ts';
import type { FileLocation } from '../locations.ts';
import { capped } from './format.ts';
import { safe } from './terminal.ts';

const LEVELS = { error: 'error', warning: 'warning', info: 'notice' };

const encoded = (text: string, characters: RegExp): string =>
  safe(text).replace(characters, encodeURIComponent);

export function formatAnnotations(problems: Problem[]): string[] {
  const { kept, notes } = capped(problems);
  const lines = kept.map(({ severity, code, message, location }) => {
    const { file } = (location ?? {}) as FileLocation;
    // The sheet of a live site is no file of the repository.
    const path = file && !/^[a-z][\w+.-]+:/i.test(file.path) ? resolve(file.path) : null;
    const place = location &&
      file &&
      path && {
        // GitHub counts from the repository's root, wherever the step runs.
        file: relative(process.env.GITHUB_WORKSPACE ?? '', path).replaceAll(sep, '/'),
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
