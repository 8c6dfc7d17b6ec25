// The states in which `shots` and `audit` load a page.
import picomatch from 'picomatch';
import { slugOf } from '../analysis/page-states/labels.ts';
import type { Theme } from '../layout/sample.ts';
import type { State } from '../report/report.ts';
import { sizeBetween } from '../states/sizes.ts';
import type { StatesOptions } from './options.ts';

export interface RunState extends State {
  theme?: Theme;
  /** It is no longer as the page gave it, so its names have to be asked for. */
  isChanged?: boolean;
}

const DESKTOP_WIDTH = 1280;

/** A pattern with no `*` fits where it is some whole words of the label, as `print` is in `desktop-print`. */
export const fits = (label: string, pattern: string): boolean =>
  picomatch.isMatch(
    label,
    [pattern, `*-${pattern}`, `${pattern}-*`, `*-${pattern}-*`].slice(0, pattern.includes('*') ? 1 : 4),
    { nocase: true },
  );

/** The page's own states with those that the flags add, and without those that they skip. */
export function statesToRun(
  own: State[],
  { emulation, themes, skip }: StatesOptions,
  widths: number[] = [],
): RunState[] {
  const layouts = own.filter(({ kind }) => kind === 'layout');
  const distance = ({ viewport }: State): number => Math.abs(viewport.width - DESKTOP_WIDTH);
  const desktop = layouts.reduce((a, b) => (distance(b) < distance(a) ? b : a));
  const added = widths
    .filter((width) => !layouts.some(({ viewport }) => viewport.width === width))
    .map(
      (width): RunState => ({
        ...desktop,
        label: `${width}px`,
        viewport: sizeBetween(width, width),
        isChanged: true,
      }),
    );
  const themed = themes.map(
    (theme): RunState => ({
      ...desktop,
      kind: 'variant',
      label: `${desktop.label}-theme-${slugOf(theme.value || theme.name)}`,
      theme,
    }),
  );
  const all: RunState[] = [
    ...[...layouts, ...added].sort((a, b) => a.viewport.width - b.viewport.width),
    ...own.filter(({ kind }) => kind !== 'layout'),
    ...themed,
  ];

  // `--emulate` holds in every state, and can make two of them the same.
  const distinct = new Map<string, RunState>();
  const labels = new Set<string>();
  for (const state of all) {
    const merged = { ...state, emulation: { ...state.emulation, ...emulation } };
    const key = JSON.stringify([merged.viewport, Object.entries(merged.emulation).sort(), state.theme]);
    if (distinct.has(key) || skip.some((pattern) => fits(state.label, pattern))) continue;
    for (let count = 2; labels.has(merged.label.toLowerCase()); count++)
      merged.label = `${state.label}-${count}`;
    labels.add(merged.label.toLowerCase());
    distinct.set(key, Object.keys(emulation).length ? { ...merged, isChanged: true } : merged);
  }
  return [...distinct.values()];
}
