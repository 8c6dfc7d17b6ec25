// What taking a picture can find out about a page.
import { brief, listOfNames, plural } from '../../report/phrases.ts';
import { SEVERITIES } from '../../report/problems.ts';
import type { Problem } from '../../report/report.ts';
import { MAX_SIDE, type Picture } from './capture.ts';

export const MAX_STATES = 100;

/** `message` is a sentence about the state, which doesn't name it. */
export interface Warning {
  code: 'overflow' | 'limit';
  message: string;
}

const pixels = (count: number): string => count.toLocaleString('en');

export function warningsOf({ page, size, missing }: Picture): Warning[] {
  const warnings: Warning[] = [];
  if (page.overflow) {
    const element = brief(String(page.overflow.element), 120);
    warnings.push({
      code: 'overflow',
      message: `The page scrolls sideways by ${pixels(page.overflow.pixels)} px, because ${element} sticks out.`,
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
  return warnings;
}

const problemOf = ({ code, message }: Warning): Problem => ({
  code,
  severity: SEVERITIES[code],
  message,
  names: [],
  location: null,
});

export const problemIn = (label: string, { code, message }: Warning): Problem =>
  problemOf({ code, message: `In the state ${label}, t${message.slice(1)}` });

export const tooManyStates = (count: number): Problem =>
  problemOf({
    code: 'limit',
    message: `The page has ${plural(count, 'state')}, and the limit is ${MAX_STATES}. The other ${pixels(count - MAX_STATES)} have no picture, and are not checked for overflow.`,
  });
