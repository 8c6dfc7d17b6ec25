// Problems with whole sheets, and with what should have told of their names.

import { LIMITS } from '../../report/limits.ts';
import { brief, fileNameOf, plural } from '../../report/phrases.ts';
import type { AnalysisCode } from '../../report/problems.ts';
import type { Facts, SheetError } from '../facts.ts';
import { MARKS_DATA_MISSING } from '../facts.ts';
import type { FileFacts } from '../file-facts.ts';
import type { ProblemList } from './problem-list.ts';

export function checkSheetErrors({ sheetErrors, from }: Facts, problems: ProblemList): void {
  for (const sheetError of sheetErrors) {
    const [code, message, allow] = describe(sheetError, from.kind === 'files' ? from : null);
    problems.add({ code, message, names: [] }, sheetError.location, allow ? { allow } : undefined);
  }
}

function describe(
  sheetError: SheetError,
  files: FileFacts | null,
): [code: AnalysisCode, message: string, allow?: string] {
  const { url = '', sheet } = sheetError.location ?? {};
  const file = sheet ?? fileNameOf(url);
  const name = files?.labelOf(url) ?? (sheet || url.startsWith('data:') ? file : brief(url, 200));
  switch (sheetError.kind) {
    case 'unreadable': {
      const { failure, kind } = sheetError.failure;
      if (kind === 'limit')
        return ['limit', `${name} was not read: ${failure}. Its definitions are left out. Split it.`];
      if (kind !== 'blocked' || !sheetError.isForeign) {
        const advice = files ? '' : " Check its URL and the server's answer.";
        return [
          'unreadable-sheet',
          `${name} could not be read: ${failure}. Its definitions are left out.${advice}`,
        ];
      }
      const cause = url.startsWith('file:')
        ? 'a page may not read local files. Serve the folder over HTTP'
        : "it is on another origin and sends no CORS headers, or can't be reached. Serve it with Access-Control-Allow-Origin";
      return [
        'unreadable-sheet',
        `${name} could not be read: ${cause}, or allow reading it. Until then its definitions and rules are left out, and emulation doesn't reach it.`,
        url,
      ];
    }
    case 'unreadable-config':
      return [
        'unreadable-sheet',
        `${name} could not be read: ${brief(sheetError.text, 200)}. What it says of the build is left out. Mend it, or give the definitions with --tokens.`,
      ];
    case 'unreadable-script':
      return [
        'unreadable-sheet',
        `A script in ${name} could not be parsed: ${brief(sheetError.text, 200)}. Its queries are not checked. Mend it, or leave it out with '!${name}'.`,
      ];
    case 'unclosed':
      return [
        'unreadable-sheet',
        `This ${sheetError.text} is never closed, so the rules after it in ${name} are lost, and were not checked. Close it.`,
      ];
    case 'refused':
      return [
        'unreadable-sheet',
        `The rules of ${name} can't be reached: the page refused the readable copy that a sheet from another origin needs. Its definitions count. Serve it from the page's origin, or allow blob: in style-src.`,
      ];
    case 'contested':
      return [
        'limit',
        `${name} is shared by trees that define its names differently. A sheet can hold one meaning, so the first tree's is used. Give each tree its own copy.`,
      ];
    case 'imports':
      return [
        'limit',
        `The imports of ${name} go past the limit of ${LIMITS.importDepth} levels or ${plural(LIMITS.imports, 'sheet')}. The rest are left out.`,
      ];
    case 'definitions':
      return [
        'limit',
        `There are more than ${plural(LIMITS.definitions, 'definition')}, which is the limit. Those from here on are left out.`,
      ];
    case 'unemulated':
      return [
        'not-emulated',
        `Emulation doesn't reach ${brief(sheetError.query)} in ${brief(sheetError.place)}, which keeps the browser's own answer. To test it, use the real viewport or the browser's own switch.`,
      ];
    case 'fault':
      return [
        'evaluator-error',
        `The evaluator failed, so some results may be wrong: ${brief(sheetError.text, 200)}. This is a bug in custom-media-devtools.`,
      ];
    case 'unreadable-map': {
      const { failure, kind } = sheetError.failure;
      const map = sheetError.href.startsWith('data:')
        ? 'The inline source map'
        : `The source map ${brief(sheetError.href)}`;
      const advice =
        kind === 'limit'
          ? 'Split the sheet.'
          : 'Serve the map that the build wrote, or remove the reference to it.';
      return [
        kind === 'limit' ? 'limit' : 'unreadable-source-map',
        `${map} of ${file} could not be read: ${failure}. Names that were compiled away are not shown. ${advice}`,
      ];
    }
    case 'empty-map':
      return [
        'unreadable-source-map',
        `The source map of ${file} holds no sources, and they could not be fetched. Have the build include sourcesContent.`,
      ];
    case 'unreadable-marks': {
      const { failure, kind } = sheetError.failure;
      const advice =
        kind === 'limit'
          ? 'Split the sheet.'
          : failure === MARKS_DATA_MISSING
            ? 'A tool that removes unused CSS may have taken it. For PurgeCSS, add safelist: { variables: [/^--cmd-/] }.'
            : 'Build it again, with the plugin and this tool at the same release.';
      return [
        kind === 'limit' ? 'limit' : 'unreadable-marks',
        `Marks in ${file} could not be read: ${failure}. The names that they stand for are not shown. ${advice}`,
      ];
    }
  }
}
