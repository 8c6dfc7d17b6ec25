import type { Analysis } from '../../analysis/analysis.ts';
import { boundariesIn } from '../../analysis/breakpoints.ts';
import { problemOf } from '../../report/problem-of.ts';
import type { Problem } from '../../report/report.ts';
import type { Measurements } from '../../states/space.ts';

/** With no viewport `<meta>`, a phone lays a page out at 980 px. A rule for phones changes well below that. */
const WIDEST_FOR_PHONES = 820;

export function checkViewport(analysis: Analysis, browser: Measurements): Problem[] {
  if (
    window !== top ||
    document.contentType !== 'text/html' ||
    document.querySelector('meta[name=viewport i]')
  )
    return [];
  const sides = boundariesIn(analysis, browser).flatMap(({ width, above, below }) =>
    width <= WIDEST_FOR_PHONES ? [...below, ...above] : [],
  );
  const side = sides.find(({ text }) => !text.includes('device-'));
  if (!side) return [];
  const message =
    'The page has rules for phones and no viewport <meta>, so a phone lays it out at 980 px and never gets them. Add <meta name="viewport" content="width=device-width"> to its head.';
  return [
    { ...problemOf('missing-viewport', message, side.location), names: side.isName ? [side.text] : [] },
  ];
}
