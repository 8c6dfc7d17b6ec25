// The selector of a cure: short, in the names that the source has, and for no more than the element and its copies.

import { parentOf, tagOf } from '../../../runtime/built-in.ts';
import type { Box } from '../boxes.ts';
import { authoredIdOf, isUtility, localSelectorOf, tellingClassesOf, withoutScope } from '../names.ts';
import { ancestryOf, rootOf } from '../tree.ts';
import type { Suspect } from './cause.ts';

/** So many of the named elements around it are tried. */
const MAX_AROUND = 5;

/** Tags that say what an element is. */
const TELLING = /^(?:header|footer|nav|aside|main|form|table|dialog|pre|h[1-6])$/;

/** What says what the element is, if anything does. Utility classes change with every edit. */
function authoredNameOf(element: Element): string | undefined {
  const [id, [first]] = [authoredIdOf(element), tellingClassesOf(element)];
  if (id) return `#${CSS.escape(id)}`;
  if (first && !isUtility(first)) return `.${CSS.escape(first)}`;
  const name = ['data-slot', 'role'].find((each) => /^[a-z][\w-]*$/.test(element.getAttribute(each) ?? ''));
  if (name) return `[${name}=${element.getAttribute(name)}]`;
  return TELLING.test(tagOf(element)) ? tagOf(element) : undefined;
}

/** Its tag, with ever more of its classes. */
function compoundsOf(element: Element): string[] {
  const classes = tellingClassesOf(element).map((name) => `.${CSS.escape(name)}`);
  const tag = /^(?:div|span)$/.test(tagOf(element)) && classes.length ? '' : CSS.escape(tagOf(element));
  return classes.length ? classes.map((_, index) => tag + classes.slice(0, index + 1).join('')) : [tag];
}

const pathOf = (element: Element | null): string =>
  element ? `${pathOf(parentOf(element))} ${tagOf(element)}` : '';

export function isForCopiesOf({ element }: Box, selector: string): boolean {
  const path = pathOf(element);
  return (
    !CSS.supports(`selector(:is(${selector}))`) ||
    [...rootOf(element).querySelectorAll(`:is(${selector})`)].every((other) => pathOf(other) === path)
  );
}

/** The best first. One of utility classes alone would also match unrelated elements of other pages. */
function* selectorsOf(element: Element): Generator<string> {
  const [name, compounds] = [authoredNameOf(element), compoundsOf(element)];
  const own = [...(name ? [name] : []), ...compounds];
  const parents = ancestryOf(element).filter(
    (each) => each !== element && rootOf(each) === rootOf(element) && !/^(?:html|body)$/.test(tagOf(each)),
  );
  const around = parents.flatMap((each) => {
    const outer = authoredNameOf(each);
    return outer && !/^#(?:root|app|__\w+)$/.test(outer)
      ? `${outer}${each === parents[0] ? ' > ' : ' '}`
      : [];
  });
  if (name) yield* own;
  for (const start of around.slice(0, MAX_AROUND))
    for (const each of own) if (!/^(?:div|span)$/.test(each) || start.includes('>')) yield start + each;
  let selector = compounds.at(-1) as string;
  for (const each of parents.slice(0, 4)) {
    if (/[.#]/.test(selector)) yield selector;
    selector = `${authoredNameOf(each) ?? compoundsOf(each).at(-1)} > ${selector}`;
  }
}

const known = new WeakMap<Box, string[]>();

/** The shortest that matches the element and its copies and nothing else, and then a more specific one. */
export function selectorsForCopiesOf(box: Box): string[] {
  const { element, tag } = box;
  if (tag === 'body' || tag === 'html') return [tag];
  let found = known.get(box);
  if (!found) {
    const fitting = [...selectorsOf(element)].filter((each) => isForCopiesOf(box, each));
    const [first = localSelectorOf(element, true)] = fitting;
    const weightOf = (selector: string): number =>
      selector.replaceAll('#', '...').split(/(?<!\\)[.[]/).length;
    found = [first, ...fitting.filter((each) => weightOf(each) > weightOf(first)).slice(0, 2)];
    known.set(box, found);
  }
  return found;
}

/** The rule's own selector, unless the whole site uses that, or a build has scoped it. */
export function selectorOfCause({ rule, box }: Suspect): string | undefined {
  const classes = [...(rule?.selector.matchAll(/[.#]((?:\\.|[\w-])+)/g) ?? [])].map(([, name = '']) =>
    name.replaceAll('\\', ''),
  );
  const isAuthored = rule && withoutScope(rule.selector) === rule.selector;
  if (isAuthored && classes.some((name) => !isUtility(name))) return rule.selector;
  const part = /::?(?:before|after)$/.exec(rule?.selector ?? '')?.[0];
  return part && selectorsForCopiesOf(box)[0] + part;
}
