// The states in which a page is searched.
import { listOfNames } from '../../report/phrases.ts';
import type { State } from '../../report/report.ts';
import type { SearchState } from './resizable.ts';

/** A height that changed with the width would make edges of its own. */
const HEIGHT = 800;
const MAX_STATES = 30;

export type WithSearch<Given> = Given & { searched: SearchState };

/**
 * An ordinary visitor first, who is `layout` at every width. Then each of `others` that is more than a layout. `own` are
 * all the states that the page has given, and `leftOut` gets a clause if there are too many.
 */
export function statesToSearch<Given extends State>(
  layout: Given,
  others: Given[],
  own: State[],
  leftOut: Set<string>,
): WithSearch<Given>[] {
  const ordinary = { ...layout, viewport: { ...layout.viewport, height: HEIGHT } };
  const variants = others.filter(({ kind }) => kind !== 'layout');
  const dropped = variants.splice(MAX_STATES).map(({ label }) => label);
  if (dropped.length)
    leftOut.add(`the states ${listOfNames(dropped, 3)} were not tried, since the limit is ${MAX_STATES}`);
  const sizeOf = ({ viewport }: State): string => `${viewport.width} ${viewport.height}`;
  const sizesOfLayouts = own.filter(({ kind }) => kind === 'layout').map(sizeOf);
  return [
    { ...ordinary, searched: { ...ordinary, label: null } },
    ...variants.map((state) => {
      const isFixed = state.emulation.media === 'print' || !sizesOfLayouts.includes(sizeOf(state));
      const sized = isFixed ? state : { ...state, viewport: { ...state.viewport, height: HEIGHT } };
      return { ...sized, searched: { ...sized, isFixed } };
    }),
  ];
}
