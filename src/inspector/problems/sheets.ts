// Problems with whole sheets, and with the evaluator's work on them.

import { LIMITS } from '../../limits.ts';
import { fileNameOf, plural } from '../../phrases.ts';
import type { Location } from '../../protocol.ts';
import { isSameOrigin } from '../../read/sheet-text.ts';
import { brief } from '../../resolve/flaws.ts';
import type { Evaluator } from '../../runtime/evaluator.ts';
import type { Sheet } from '../../runtime/sheets/sheet.ts';
import type { Page } from '../page.ts';
import type { ProblemList } from './problem-list.ts';

export function checkSheets(page: Page, evaluator: Evaluator, problems: ProblemList): void {
  const startOf = (sheet: Sheet): Location | null => {
    const place = page.sheets.get(sheet)?.place;
    return place ? { ...place, line: 1, column: 1 } : null;
  };
  const limit = (message: string, location: Location | null): void =>
    problems.add({ code: 'limit', message, names: [] }, location);

  for (const { sheet, place, tree } of page.sheets.values()) {
    const name = place.sheet ?? brief(place.url.startsWith('data:') ? fileNameOf(place.url) : place.url, 200);
    const unreadable = (message: string, allow?: string): void =>
      problems.add(
        { code: 'unreadable-sheet', message, names: [] },
        startOf(sheet),
        allow ? { allow } : undefined,
      );
    const { failure } = sheet;
    if (failure?.kind === 'limit')
      limit(
        `${name} was not read: ${failure.failure}. Its definitions are left out. Split it.`,
        startOf(sheet),
      );
    else if (
      failure?.kind === 'blocked' &&
      /^(?:https?|file):/.test(place.url) &&
      !isSameOrigin(place.url, origin)
    ) {
      const cause = place.url.startsWith('file:')
        ? 'a page may not read local files. Serve the folder over HTTP'
        : "it is on another origin and sends no CORS headers, or can't be reached. Serve it with Access-Control-Allow-Origin";
      unreadable(
        `${name} could not be read: ${cause}, or allow reading it. Until then its definitions and rules are left out.`,
        place.url,
      );
    } else if (failure)
      unreadable(
        `${name} could not be read: ${failure.failure}. Its definitions are left out. Check its URL and the server's answer.`,
      );
    else if (evaluator.shared.refused.has(sheet)) {
      unreadable(
        `The rules of ${name} can't be reached: the page refused the readable copy that a sheet from another origin needs. Its definitions count. Serve it from the page's origin, or allow blob: in style-src.`,
      );
    }
    if (page.contested.has(sheet)) {
      limit(
        `${name} is shared by trees that define its names differently. A sheet can hold one meaning, so the first tree's is used. Give each tree its own copy.`,
        startOf(sheet),
      );
    }
    if (tree.overflows.includes(sheet)) {
      limit(
        `The imports of ${name} go past the limit of ${LIMITS.importDepth} levels or ${plural(LIMITS.imports, 'sheet')}. The rest are left out.`,
        startOf(sheet),
      );
    }
  }
  for (const { live } of page.scopes) {
    const { overflow } = live.ranking;
    if (!overflow) continue;
    const location = page.sheets.get(overflow.sheet)?.locate(overflow.written.rule.start) ?? null;
    limit(
      `There are more than ${plural(LIMITS.definitions, 'definition')}, which is the limit. Those from here on are left out.`,
      location,
    );
  }

  for (const fault of evaluator.shared.faults) {
    const message = `The evaluator failed, so some results may be wrong: ${brief(fault, 200)}. This is a bug in custom-media-devtools.`;
    problems.add({ code: 'evaluator-error', message, names: [] }, null);
  }
  const rules = evaluator.countRules();
  if (rules) {
    const them = rules === 1 ? 'it' : 'them';
    const advice = evaluator.clients.has('script')
      ? `The page ships the runtime script, so visitors get ${them} too, once that has run.`
      : `Visitors without it don't get ${them}. Compile custom media in your build, or ship the runtime script.`;
    const message = `${plural(rules, 'rule')} ${rules === 1 ? 'works' : 'work'} only because the evaluator runs. ${advice}`;
    problems.add({ code: 'needs-evaluator', message, names: [] }, null, { rules });
  }
}
