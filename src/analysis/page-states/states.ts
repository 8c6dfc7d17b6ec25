// A short list of states in which each of a page's rules applies at least once.

import type { Emulation } from '../../report/handle.ts';
import type { State, Value } from '../../report/report.ts';
import { holdsIn } from '../../states/sets.ts';
import type { Measurements } from '../../states/space.ts';
import type { Analysis } from '../analysis.ts';
import { layoutLabels, uniqueLabels, variantLabel } from './labels.ts';
import { layoutAt, layoutsOf } from './layouts.ts';
import { type NameSet, PageSets, type Visitor } from './page-sets.ts';
import { variantsOf } from './variants.ts';

/** `implied` are plain queries that the page follows without having them. */
export function statesOf(analysis: Analysis, browser: Measurements, implied: string[] = []): State[] {
  const page = new PageSets(analysis, browser, implied);
  const namesFor = (visitor: Visitor): NameSet[] => {
    const state = page.stateOf(visitor);
    return page.names.filter(({ set }) => holdsIn(set, state));
  };
  const unique = uniqueLabels();
  const stateOf = (kind: State['kind'], label: string, visitor: Visitor, names: NameSet[]): State => {
    // Each feature that the page tests is set, so that the machine's own preferences never show.
    const keys = [...page.features, ...Object.keys(visitor.changes).filter((name) => name.startsWith('--'))];
    const emulation: Emulation = Object.fromEntries(
      keys.map((name) => [name, page.valueFor(visitor, name) as Value]),
    );
    const viewport = visitor.size;
    return {
      label: unique(label, viewport),
      kind,
      viewport,
      emulation,
      names: names.map(({ name }) => name),
    };
  };

  const found = layoutsOf(page);
  const trueIn = found.map(({ size }) => namesFor({ size, changes: {} }));
  const labels = layoutLabels(
    trueIn,
    found.map(({ size }) => size),
  );
  const layouts = found.map((layout, index) => ({
    ...layout,
    state: stateOf('layout', labels[index] ?? '', { size: layout.size, changes: {} }, trueIn[index] ?? []),
  }));
  const variants = variantsOf(page, layouts).map((variant) => {
    const { size, state } = layoutAt(layouts, (variant.screen ?? variant.size).width);
    return stateOf(
      'variant',
      `${state.label}-${variantLabel(page, variant, variant.screen ? variant.size : size)}`,
      variant,
      namesFor(variant),
    );
  });
  return [...layouts.map(({ state }) => state), ...variants];
}
