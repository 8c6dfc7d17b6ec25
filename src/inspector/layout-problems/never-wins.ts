// Breakpoints in the wrong order: a declaration that always loses to a later one under a wider query.

import type { Occurrence } from '../../analysis/facts.ts';
import { addTo, getOrInsert } from '../../collections/maps.ts';
import { parseQueryList } from '../../query/parse.ts';
import { brief, listOfNames, nameOfLocation } from '../../report/phrases.ts';
import { problemOf } from '../../report/problem-of.ts';
import type { Location, Problem } from '../../report/report.ts';
import { toQuery } from '../../resolve/condition.ts';
import { classesOf, idOf } from '../../runtime/built-in.ts';
import type { StateSet } from '../../states/sets.ts';
import { StateSpace } from '../../states/space.ts';
import { type Style, select, stylesOf } from '../elements/styles.ts';
import type { Model } from '../model.ts';

/** The properties of a rule that a later rule beats on every element that it has. */
export interface Defeat {
  properties: string[];
  by: Style;
}

const MAX_PROBLEMS = 20;
/** Of the later rules for one element, so many are compared. */
const MAX_RIVALS = 40;

/** The specificity of a selector of plain parts. One with a pseudo-class weighs the same as itself alone. */
function weightOf(selector: string): string {
  if (/[:\\,]/.test(selector.replace(/\[[^\]]*\]/g, '[]').replace(/\\./g, 'x'))) return selector;
  const bare = selector.replace(/\[[^\]]*\]/g, '.x').replace(/\\./g, 'x');
  return [/#/g, /\./g, /(?:^|[\s>+~])[a-z]/gi].map((part) => bare.match(part)?.length ?? 0).join();
}

/** Tells whether one rule's queries hold wherever another's do, and elsewhere too. */
function widerTest({ analysis, viewport }: Model): (wide: Style, narrow: Style) => boolean {
  const space = new StateSpace(viewport);
  const sets = new Map<string, StateSet | null>();
  const answers = new Map<string, boolean>();
  const textOf = ({ list, scope }: Occurrence): string =>
    list.names.length ? toQuery(analysis.scopes.resolverOf(scope).compile(list)) : list.text;
  const keys = new Map<Occurrence[], string>();
  const keyOf = ({ around: { queries } }: Style): string =>
    getOrInsert(keys, queries, () => queries.map(textOf).join('{'));
  const setOf = (key: string): StateSet | null =>
    getOrInsert(sets, key, () =>
      space.bounded(() =>
        space.sets.join(
          'and',
          key.split('{').map((text) => space.setOf(parseQueryList(text).root, true)),
        ),
      ),
    );
  return (wide, narrow) => {
    const [outer, inner] = [keyOf(wide), keyOf(narrow)];
    if (outer === inner || !/width|height/.test(outer)) return false;
    return getOrInsert(answers, `${outer}}${inner}`, () => {
      const [a, b] = [setOf(outer), setOf(inner)];
      return (
        !!a && !!b && a !== b && space.bounded(() => space.sets.join('and', [b, space.sets.not(a)])) === false
      );
    });
  };
}

function beatenIn({ rule: { style } }: Style, { rule: { style: later } }: Style): string[] {
  return [...style].filter((name) => {
    const value = later.getPropertyValue(name);
    return (
      value &&
      value !== style.getPropertyValue(name) &&
      later.getPropertyPriority(name) === style.getPropertyPriority(name)
    );
  });
}

const known = new WeakMap<Model, Map<Style, Defeat>>();

export function defeatsIn(model: Model): Map<Style, Defeat> {
  return getOrInsert(known, model, () => {
    const defeats = new Map<Style, Defeat>();
    const isWider = widerTest(model);
    for (const tree of model.page.trees) {
      const styles = stylesOf(model).in(tree);
      const labels = new Set<string>();
      for (const element of styles.length ? tree.root.querySelectorAll('[id], [class]') : [])
        for (const label of [idOf(element), ...classesOf(element)]) labels.add(label.toLowerCase());
      const weights = new Map<Style, string>();
      const laterOf = new Map<Element, Style[]>();
      for (const style of styles.toReversed()) {
        const { selectors, around } = style;
        const present = selectors.filter(
          ({ label, host, part, slotted }) => !host && !part && !slotted && (!label || labels.has(label)),
        );
        const elements = present.flatMap(({ test }) => select(tree.root, test));
        if (!elements.length || around.limits.length) continue;
        const weight = `${around.blocks} ${weightOf(around.selector ?? '')}`;
        weights.set(style, weight);
        const rivals = (laterOf.get(elements[0] as Element) ?? []).slice(-MAX_RIVALS);
        for (const by of rivals.filter((rival) => weights.get(rival) === weight && isWider(rival, style))) {
          const properties = beatenIn(style, by);
          if (properties.length && elements.every((element) => laterOf.get(element)?.includes(by)))
            defeats.set(style, { properties, by });
        }
        for (const element of new Set(elements)) addTo(laterOf, element, style);
      }
    }
    return defeats;
  });
}

/** The innermost query around a rule, as it was authored. */
export function queryOf(
  { analysis }: Model,
  { around }: Style,
): { text: string; names: string[]; location: Location | null } {
  const occurrence = around.queries.at(-1) as Occurrence;
  const { list, location } = analysis.authorships.get(occurrence)?.[0]?.compiledRule.chain[0] ?? {
    list: occurrence.list,
    location: occurrence.use.location,
  };
  return { text: list.text, names: list.names, location };
}

/** The properties as the rule spells them, with `padding` for its four sides. */
export function declaredNames({ rule }: Style, longhands: string[]): string[] {
  const declared = [...rule.style.cssText.matchAll(/(?:^|; )([\w-]+):/g)].map(([, name]) => name as string);
  const shorthandOf = (name: string): string | undefined =>
    declared.find(
      (each) =>
        each !== name &&
        name.startsWith(`${each}-`) &&
        [...rule.style].every((other) => !other.startsWith(`${each}-`) || longhands.includes(other)),
    );
  return [...new Set(longhands.map((name) => shorthandOf(name) ?? name))];
}

/** Tailwind writes the rule for a class such as `md:flex`, and one for `.container` at each breakpoint, and decides their place. */
const isGenerated = ({ around: { selector }, rule: { style, parentRule } }: Style): boolean =>
  !!selector?.includes('\\:') ||
  (selector === '.container' &&
    style.length === 1 &&
    !!(parentRule as Partial<CSSMediaRule> | null)?.conditionText?.endsWith(` ${style.maxWidth})`));

export function checkOrderOfQueries(model: Model): Problem[] {
  return [...defeatsIn(model)]
    .filter(([style]) => !isGenerated(style) && queryOf(model, style).location)
    .reverse()
    .slice(0, MAX_PROBLEMS)
    .map(([style, { properties, by }]) => {
      const [own, other] = [queryOf(model, style), queryOf(model, by)];
      const subject = `${listOfNames(declaredNames(style, properties), 3)} of ${brief(style.around.selector ?? '', 60)} under ${brief(own.text)}`;
      const message = `${subject} never wins: the rule under ${brief(other.text)} at ${nameOfLocation(other.location)} comes later, and applies wherever this one does. Move this rule after that one.`;
      return { ...problemOf('never-wins', message, own.location), names: own.names };
    });
}
