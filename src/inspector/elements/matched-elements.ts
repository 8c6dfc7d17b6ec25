// From a row of the panel to the elements that its rules match.

import type { Analysis } from '../../analysis/analysis.ts';
import type { Entry, Names } from '../../analysis/entries.ts';
import type { Occurrence } from '../../analysis/facts.ts';
import { getOrInsert } from '../../collections/maps.ts';
import { brief } from '../../report/phrases.ts';
import type { MatchedElements } from '../../report/snapshot.ts';
import { classesOf, hostOf, idOf, tagOf } from '../../runtime/built-in.ts';
import type { Model } from '../model.ts';
import { isOverlay } from '../overlay.ts';
import { countHiddenSheets, stylesOf } from './styles.ts';

const MAX_LISTED = 100;

/** Such as `p#intro.lead`. */
export function nameOfElement(element: Element): string {
  const id = idOf(element);
  const classes = classesOf(element)
    .slice(0, 3)
    .map((each) => `.${each}`);
  return [tagOf(element), id && `#${id}`, ...classes].join('');
}

/** Whether one of the names stands for the definition, or reads it through others. */
function reaches(used: string[], names: Names, { definition: wanted }: Entry): boolean {
  const entries = new Set(used.map((name) => names.find(name)));
  for (const entry of entries) {
    if (!entry) continue;
    if (entry.definition === wanted) return true;
    for (const name of entry.definition.dependencies) entries.add(entry.names.find(name));
  }
  return false;
}

/** Tells the queries that belong to a row. */
function belongingTo(id: string, analysis: Analysis): (occurrence: Occurrence) => boolean {
  const uses = new Set(analysis.queries.find((each) => each.id === id)?.uses);
  const entry = analysis.entries.find(({ definition }) => definition.id === id);
  if (!entry) return ({ use }) => uses.has(use);
  const known = new Map<Occurrence, boolean>();
  const belongs = (occurrence: Occurrence): boolean =>
    reaches(occurrence.list.names, analysis.namesOf(occurrence.scope), entry) ||
    (analysis.authorships.get(occurrence) ?? []).some(({ compiledRule, names }) =>
      compiledRule.chain.some(({ list }) => reaches(list.names, names, entry)),
    );
  return (occurrence) => getOrInsert(known, occurrence, belongs);
}

/** Lists elements for the panel, and gives each a key by which the panel can name it later. */
export class ElementList {
  readonly #keys = new WeakMap<Element, number>();
  #listed = new Map<number, WeakRef<Element>>();
  #lastKey = 0;

  /** The elements that the row's rules match, whether those apply now or not, in the order of the document. */
  of(id: string, model: Model): MatchedElements {
    const matched = stylesOf(model).elementsUnder(belongingTo(id, model.analysis));
    const all = model.page.trees
      .filter(({ root }) => matched.size && !(hostOf(root) && isOverlay((root as ShadowRoot).host)))
      .flatMap(({ root }) =>
        [...root.querySelectorAll('*')].filter((each) => matched.has(each) && !isOverlay(each)),
      );
    this.#listed = new Map();
    const elements = all.slice(0, MAX_LISTED).map((element) => {
      const key = this.#keys.get(element) ?? ++this.#lastKey;
      this.#keys.set(element, key);
      this.#listed.set(key, new WeakRef(element));
      return {
        key,
        name: brief(nameOfElement(element), 200),
        isRendered: element.getClientRects().length > 0,
      };
    });
    return { elements, more: all.length - elements.length, unreached: countHiddenSheets(model.page) };
  }

  find(key: number | null): Element | undefined {
    return this.#listed.get(key ?? -1)?.deref();
  }
}
