// Puts a cure under the queries that keep it from the sizes and states which are sound.

import type { State } from '../../report/report.ts';
import type { Cure, Theme } from '../sample.ts';
import { hasWidth, type Widths } from '../search/sweep.ts';
import type { View } from '../search/tab.ts';
import type { Found } from './found.ts';

/** All the short windows that are searched are below this height. */
const SHORT = 600;

function rangeOf([from, to]: Widths[0], [first, last]: Widths[0]): string[] {
  if (from > first && to < last) return [`(${from}px <= width < ${to + 1}px)`];
  return from > first ? [`(width >= ${from}px)`] : to < last ? [`(width < ${to + 1}px)`] : [];
}

function withTheme(css: string, { name, value, isOnBody }: Theme): string {
  const condition =
    name === 'class'
      ? value
          .trim()
          .split(/\s+/)
          .map((each) => `.${each}`)
          .join('')
      : `[${name}="${value}"]`;
  if (css.includes(value)) return css;
  if (css.startsWith('@layer')) return `${condition} { ${css} }`;
  return isOnBody && css.startsWith('body') ? css.replace('body', `body${condition}`) : `${condition} ${css}`;
}

/** Whether the queries of a problem's cure hold in a state. */
export function bearsOn(
  { view: { state, height }, widths, trial }: Found,
  { viewport, emulation }: Pick<State, 'viewport' | 'emulation'>,
): boolean {
  const fits = height ? viewport.height < SHORT : state.hasOwnSize || hasWidth({ widths }, viewport.width);
  return (
    !state.theme &&
    Object.entries(state.changes).every(([name, value]) => emulation[name] === value) &&
    (fits || !!trial?.isSelfLimiting)
  );
}

export function cssOfCure(
  { css, host, isSelfLimiting }: Cure,
  { state, height }: View,
  widths: Widths,
  searched: Widths[0],
): string {
  const { changes, theme, hasOwnSize, viewport } = state;
  const isPrint = changes.media === 'print';
  const features = Object.entries(changes)
    .filter(([name]) => !name.startsWith('any-'))
    .map(([name, value]) =>
      value === true
        ? `(${name})`
        : value === false
          ? `(not (${name}))`
          : `(${name}: ${value}${name === 'resolution' ? 'dppx' : ''})`,
    );
  const size = height
    ? [`(height < ${SHORT}px)`]
    : hasOwnSize && !features.length
      ? [`(height <= ${viewport.height}px)`]
      : [];
  const ranges = isSelfLimiting
    ? [[]]
    : height || hasOwnSize
      ? [size]
      : widths.map((each) => rangeOf(each, searched));
  const query = isPrint ? 'print' : ranges.map((range) => [...features, ...range].join(' and ')).join(', ');
  const rule = theme ? withTheme(css, theme) : css;
  const where = host ? `/* In the styles of ${host.label.replaceAll('*/', '')} */ ` : '';
  return where + (query ? `@media ${query} { ${rule} }` : rule);
}
