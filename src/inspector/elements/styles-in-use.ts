// What a page's rules do to the elements that it has, so that a search can skip what changes nothing.

import { boundariesIn } from '../../analysis/breakpoints.ts';
import type { Occurrence } from '../../analysis/facts.ts';
import { HOVERED, type StylesInUse, type Toggles } from '../../report/styles.ts';
import { toQuery } from '../../resolve/condition.ts';
import { classesOf, idOf } from '../../runtime/built-in.ts';
import { contains } from '../../states/interval.ts';
import { darkThemesIn } from '../../states/themes.ts';
import { widthsOf } from '../../states/widths.ts';
import type { Model } from '../model.ts';
import { partsOf, selectorsOf } from './selectors.ts';
import { allStylesOf, type Style, select } from './styles.ts';

type Changes = StylesInUse['queries'][number]['changes'];

/** From the least to the most. */
const CHANGES: Changes[] = ['animation', 'colour', 'layout'];

const NO_MATTER =
  /^(?:outline|cursor|transition|scroll-behavior|text-decoration|box-shadow|forced-color|print-color|-webkit-(?:font-smoothing|print|tap)|-moz-osx|fill|stroke|border.*-(?:color|radius)|(?:page-)?break-|orphans|widows|will-change)/;
const COLOUR = /^(?:color|background|-webkit-text-fill|text-shadow)/;

const changesOf = (property: string): number =>
  NO_MATTER.test(property) ? -1 : property.startsWith('animation') ? 0 : COLOUR.test(property) ? 1 : 2;

const SHOWS =
  /^(?:display|visibility|opacity|max-height|height|left|right|top|transform|translate|scale|clip|margin-left)/;
const STATE = /:(?:hover|focus-within)(?![\w-])/;

const MAX_TOGGLES = 100;

/** The `@media` rules around a rule, as they stand in the CSSOM. */
function withConditions(css: string, { parentRule }: CSSRule): string {
  if (!parentRule) return css;
  const { media } = parentRule as Partial<CSSMediaRule>;
  return withConditions(media ? `@media ${media.mediaText} { ${css} }` : css, parentRule);
}

function togglesIn(styles: Style[]): Toggles {
  const toggles: Toggles = { hover: [], checked: [] };
  for (const { around, rule } of styles) {
    if (
      !/:(?:hover|focus-within|checked)/.test(around.selector ?? '') ||
      ![...rule.style].some((name) => SHOWS.test(name))
    )
      continue;
    for (const part of partsOf(around.selector ?? '').filter((each) => !each.includes('::'))) {
      const [, start, state, rest] =
        /^([^()]*?[\w\]*])(:hover|:focus-within|:checked)((?:[\s>+~].*\S))$/.exec(part.trim()) ?? [];
      const [shows] = selectorsOf(part);
      if (!start || !shows || !select(document, shows.test).length) continue;
      if (state === ':checked') toggles.checked.push(start);
      else if (!STATE.test(rest ?? ''))
        toggles.hover.push({
          subject: start,
          shows: shows.test,
          css: withConditions(`${start}${HOVERED}${rest} { ${rule.style.cssText} }`, rule),
        });
    }
  }
  return {
    hover: toggles.hover.slice(0, MAX_TOGGLES),
    checked: [...new Set(toggles.checked)].slice(0, MAX_TOGGLES),
  };
}

function themesIn(styles: Style[]): StylesInUse['themes'] {
  const themes = new Map<string, StylesInUse['themes'][number]>();
  for (const theme of styles.flatMap(({ around }) => darkThemesIn(around.selector ?? ''))) {
    const key = `${theme.name} ${theme.value} ${theme.isOnBody}`;
    if (!themes.get(key)?.isOfRoot) themes.set(key, theme);
  }
  return [...themes.values()].slice(0, 6);
}

export function stylesInUse(model: Model): StylesInUse {
  const { analysis, viewport, page } = model;
  const most = new Map<Occurrence, number>();
  // The browser has dropped all that was in such a block, as it does with the rules for another browser.
  for (const { live, occurrence } of page.sheets.flatMap(({ rules }) => rules))
    if ((live as Partial<CSSMediaRule> | null)?.cssRules?.length === 0) most.set(occurrence, -1);
  for (const tree of page.trees) {
    const labels = new Set<string>();
    for (const element of tree.root.querySelectorAll('[id], [class]'))
      for (const label of [idOf(element), ...classesOf(element)]) labels.add(label.toLowerCase());
    for (const { around, rule, selectors } of allStylesOf(model).in(tree)) {
      if (around.queries.every((query) => most.get(query) === CHANGES.length - 1)) continue;
      const isUsed = selectors.some(
        ({ label, test, host, part, slotted }) =>
          host || part || slotted || ((!label || labels.has(label)) && select(tree.root, test).length),
      );
      const changes = isUsed ? Math.max(...[...rule.style].map(changesOf)) : -1;
      for (const query of around.queries) most.set(query, Math.max(most.get(query) ?? -1, changes));
    }
  }
  // Of a query with no rule that can be seen, such as a script's, all has to be expected.
  const used = analysis.facts.occurrences.flatMap((occurrence) => {
    const changes = CHANGES[most.get(occurrence) ?? CHANGES.length - 1];
    return changes && !occurrence.dropped ? { occurrence, changes } : [];
  });
  const withDefinitions = ({ list, scope }: Occurrence): string => {
    const names = new Set(list.names);
    const definitions = [];
    for (const name of names) {
      const { definition } = analysis.namesOf(scope).find(name) ?? {};
      for (const each of definition?.dependencies ?? []) names.add(each);
      definitions.push(definition?.query);
    }
    return [list.text, ...definitions].join(' ');
  };
  const plain = new Set(
    used.map(({ occurrence: { list, scope } }) =>
      list.names.length ? toQuery(analysis.scopes.resolverOf(scope).compile(list)) : list.text,
    ),
  );
  const ranges = [...plain].map((query) => widthsOf(query, viewport) ?? []);
  const flipsAt = (width: number): boolean =>
    ranges.some(
      (range) =>
        range.some((each) => contains(each, width)) !== range.some((each) => contains(each, width - 1)),
    );
  const queries = new Map(
    used
      .map(({ occurrence, changes }) => ({ text: withDefinitions(occurrence), changes }))
      .map((each) => [each.text + each.changes, each]),
  );
  const styles = page.trees[0] ? allStylesOf(model).in(page.trees[0]) : [];
  return {
    boundaries: boundariesIn(analysis, viewport)
      .map(({ width }) => width)
      .filter(flipsAt),
    queries: [...queries.values()],
    toggles: togglesIn(styles),
    themes: themesIn(styles),
  };
}
