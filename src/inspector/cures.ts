// What "Make it apply" changes, for a rule in the pane and for a row of the panel.
import { changesToMatch, type Situation } from '../analysis/emulations.ts';
import { environmentOf } from '../analysis/environment.ts';
import type { Cure } from '../report/snapshot.ts';
import type { Model } from './model.ts';

export const situationOf = ({ analysis, viewport }: Model): Situation => ({
  environment: environmentOf(analysis.facts, viewport.now, analysis.scopes.emulation),
  browser: { pixels: (length) => viewport.pixels(length), matches: viewport.now },
  canResize: window === top,
});

export function cureOfRow(model: Model, id: string): Cure | null {
  const { queries, entries, outermost } = model.analysis;
  const entry = entries.find(({ definition }) => definition.id === id);
  const list = (entry ?? queries.find((each) => each.id === id))?.list;
  const cure =
    list && changesToMatch([{ query: list.root, names: entry?.names ?? outermost }], situationOf(model));
  if (!cure) return null;
  // While a name is forced, its query has no say.
  return entry?.definition.emulated ? { ...cure, [entry.definition.name]: null } : cure;
}
