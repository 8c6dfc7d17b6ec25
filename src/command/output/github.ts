// Problems as the annotations of GitHub Actions.

import { relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Problem } from '../../report/report.ts';
import { capped } from './format.ts';
import { safe } from './terminal.ts';

const LEVELS = { error: 'error', warning: 'warning', info: 'notice' };

const encoded = (text: string, characters: RegExp): string =>
  safe(text).replace(characters, encodeURIComponent);

export function formatAnnotations(problems: Problem[]): string[] {
  const { kept, notes } = capped(problems);
  const lines = kept.map(({ severity, code, message, location }) => {
    const place = location && {
      // GitHub counts from the repository's root, wherever the step runs.
      file: relative(process.env.GITHUB_WORKSPACE ?? '', fileURLToPath(location.url)).replaceAll(sep, '/'),
      line: location.line,
      endLine: location.endLine,
      // It takes columns only within one line.
      ...(location.line === location.endLine && { col: location.column, endColumn: location.endColumn }),
    };
    const properties = Object.entries({ ...place, title: code }).map(
      ([key, value]) => `${key}=${encoded(`${value}`, /[%:,]/g)}`,
    );
    return `::${LEVELS[severity]} ${properties}::${encoded(message, /%/g)}`;
  });
  return [...lines, ...notes];
}
