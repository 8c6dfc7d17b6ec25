// The states in which a page is searched.
import type { Emulation } from '../../report/handle.ts';
import type { State } from '../../report/report.ts';
import type { StylesInUse } from '../../report/styles.ts';
import { showsOwnColours, type Theme } from '../sample.ts';
import type { SearchState } from './tab.ts';

/** A height that changed with the width would make edges of its own. */
export const HEIGHT = 800;

/** The search keeps the screen as large as the window. */
const withoutScreen = (emulation: Emulation): Emulation =>
  Object.fromEntries(Object.entries(emulation).filter(([name]) => !/^device-(?:width|height)$/.test(name)));

/** An ordinary visitor first, who is `layout` at every width. Then each of `others` that is more than a layout. */
export function statesToSearch(
  layout: State,
  others: (State & { theme?: Theme })[],
  own: State[],
): [SearchState, ...SearchState[]] {
  const ordinary = withoutScreen(layout.emulation);
  const sizeOf = ({ viewport }: State): string => `${viewport.width} ${viewport.height}`;
  const sizesOfLayouts = own.filter(({ kind }) => kind === 'layout').map(sizeOf);
  const variants = others
    .filter(({ kind }) => kind !== 'layout')
    .map((state): SearchState => {
      const { label, viewport, theme } = state;
      const emulation = withoutScreen(state.emulation);
      const changes = Object.fromEntries(
        Object.entries(emulation).filter(([name, value]) => ordinary[name] !== value),
      );
      const hasOwnSize = emulation.media === 'print' || !sizesOfLayouts.includes(sizeOf(state));
      return {
        label,
        emulation,
        changes,
        theme,
        hasOwnSize,
        viewport: hasOwnSize ? viewport : { ...viewport, height: HEIGHT },
      };
    });
  return [
    { label: null, emulation: ordinary, changes: {}, viewport: { ...layout.viewport, height: HEIGHT } },
    ...variants,
  ];
}

const WORDS_OF_FEATURES: Record<string, RegExp> = {
  media: /print|screen/i,
  resolution: /resolution|pixel-ratio/i,
};

/** False only where no rule that the state turns on or off can break anything on this page. */
export function mayMatter(
  { changes, emulation, theme, hasOwnSize }: SearchState,
  { queries }: StylesInUse,
): boolean {
  const names = Object.keys(changes);
  // `color-scheme` and scripts follow these with no query.
  if (theme || names.some((name) => name.startsWith('--') || name === 'prefers-color-scheme')) return true;
  const words = names.map((name) => WORDS_OF_FEATURES[name] ?? new RegExp(name.replace(/^any-/, ''), 'i'));
  if (hasOwnSize && emulation.media !== 'print') words.push(/height|orientation|aspect|width/i);
  const matters = {
    layout: true,
    colour: showsOwnColours(emulation),
    animation: 'prefers-reduced-motion' in changes,
  };
  return queries.some(({ text, changes: kind }) => matters[kind] && words.some((word) => word.test(text)));
}

/** The ordinary state with a theme that the page keys on its root element. */
export const themedState = (ordinary: SearchState, theme: Theme): SearchState => ({
  ...ordinary,
  viewport: { width: 1280, height: ordinary.viewport.height },
  label: `theme-${theme.value}`,
  theme,
});
