// What taking a picture can find out about a page.
import { brief, fileNameOf, listOfNames, plural } from '../../report/phrases.ts';
import { problemOf } from '../../report/problem-of.ts';
import type { Problem } from '../../report/report.ts';
import { MAX_SIDE, type Picture } from './capture.ts';

export const MAX_STATES = 100;

/** `message` is a sentence about the state, which doesn't name it. */
export interface Warning {
  code: 'overflow' | 'limit' | 'unreadable-sheet';
  message: string;
}

const pixels = (count: number): string => count.toLocaleString('en');

/** The sheets in `known` have failed at the first load too, and the report has them. */
export function warningsOf(
  { page, size, missing, overflow, failedSheets }: Picture,
  known: string[],
): Warning[] {
  const warnings: Warning[] = [];
  if (overflow) {
    const element = brief(String(overflow.element.label), 120);
    warnings.push({
      code: 'overflow',
      message: `The ${overflow.isOfPage ? 'page' : 'main area'} scrolls sideways by ${pixels(overflow.pixels)} px, because ${element} sticks out.`,
    });
  }
  if (size.width < page.width || size.height < page.height) {
    warnings.push({
      code: 'limit',
      message: `The page is ${pixels(page.width)} × ${pixels(page.height)} px, and the picture is cut off at the limit of ${pixels(MAX_SIDE)} device pixels.`,
    });
  }
  if (missing.length)
    warnings.push({
      code: 'limit',
      message: `The picture was taken without ${listOfNames(missing, 3)}, which did not load in time.`,
    });
  const sheets = failedSheets.filter((url) => !known.includes(url)).map(fileNameOf);
  if (sheets.length)
    warnings.push({
      code: 'unreadable-sheet',
      message: `The picture lacks the styles of ${listOfNames(sheets, 3)}, which did not load.`,
    });
  return warnings;
}

export const problemIn = (label: string, { code, message }: Warning): Problem =>
  problemOf(code, `In the state ${label}, t${message.slice(1)}`);

export const tooManyStates = (count: number): Problem =>
  problemOf(
    'limit',
    `The page has ${plural(count, 'state')}, and the limit is ${MAX_STATES}. The other ${pixels(count - MAX_STATES)} have no picture, and are not checked for overflow.`,
  );

export const CONTAINERS: Problem = {
  ...problemOf(
    'limit',
    'The page has @container rules, whose layouts are not all pictured: their widths are not those of the viewport. Add a picture with --width.',
  ),
  severity: 'info',
};
