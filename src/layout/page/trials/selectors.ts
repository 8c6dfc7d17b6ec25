// The selector of a cure: short, in the names that the source has, and for no more than the element and its copies.

import { getOrInsert } from '../../../collections/maps.ts';
import { parentOf, tagOf } from '../../../runtime/built-in.ts';
import type { Box } from '../boxes.ts';
import { authoredIdOf, isUtility, localSelectorOf, tellingClassesOf, withoutScope } from '../names.ts';
import { ancestryOf, rootOf } from '../tree.ts';
import type { Suspect } from './cause.ts';

/** So many of the named elements around it are tried. */
const MAX_AROUND = 5;
const MAX_LENGTH = 70;

/** Tags that say what an element is. */
const TELLING = /^(?:header|footer|nav|aside|main|form|table|dialog|pre|h[1-6])$/;

/** Other pages use such a name for much else: a tag, a role, a single word, or a part of a framework. */
const COMMON = /^(?:\w+|\[role=.*|\.[a-z]+|\.(?:dropdown|card|nav|btn|modal|form|container|col)-[a-z]+)$/;

/** What says what the element is, if anything does. Utility classes change with every edit. */
function authoredNameOf(element: Element): string | undefined {
  const id = authoredIdOf(element);
  if (id) return `#${CSS.escape(id)}`;
  const [longest] = tellingClassesOf(element).sort((a, b) => b.length - a.length);
  if (longest && !isUtility(longest)) return `.${CSS.escape(longest)}`;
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

/** How many elements it matches besides this one's copies. */
export function strangersOf({ element }: Box, selector: string): number {
  const path = pathOf(element);
  const all = CSS.supports(`selector(:is(${selector}))`)
    ? rootOf(element).querySelectorAll(`:is(${selector})`)
    : [];
  return [...all].filter((other) => pathOf(other) !== path).length;
}

/** The best first. It starts with an element around this one unless this one's own name is rare. */
function* selectorsOf(element: Element): Generator<string> {
  const [name, compounds] = [authoredNameOf(element), compoundsOf(element)];
  // One utility class says next to nothing.
  const own = name ? [name, ...compounds] : compounds.slice(Math.min(1, compounds.length - 1));
  const parents = ancestryOf(element).filter(
    (each) => each !== element && rootOf(each) === rootOf(element) && !/^(?:html|body)$/.test(tagOf(each)),
  );
  const around = parents.flatMap((each) => {
    const outer = authoredNameOf(each);
    return outer && !/^#(?:root|app|__\w+)$/.test(outer)
      ? `${outer}${each === parents[0] ? ' > ' : ' '}`
      : [];
  });
  if (name && !COMMON.test(name)) yield name;
  for (const start of around.slice(0, MAX_AROUND))
    for (const each of own) if (!/^(?:div|span)$/.test(each) || start.includes('>')) yield start + each;
  if (name) yield* /^\.[a-z]+$/.test(name) ? [...compounds, name] : own;
  let selector = compounds.at(-1) as string;
  for (const each of parents.slice(0, 4)) {
    if (/[.#]/.test(selector)) yield selector;
    selector = `${authoredNameOf(each) ?? compoundsOf(each).at(-1)} > ${selector}`;
  }
}

const weightOf = (selector: string): number => selector.replaceAll('#', '...').split(/(?<!\\)[.[]/).length;

function bestSelectorsOf(box: Box): string[] {
  const { element, tag } = box;
  if (tag === 'body' || tag === 'html') return [tag];
  const all = [...selectorsOf(element)].map((selector) => ({
    selector,
    strangers: strangersOf(box, selector),
  }));
  const least = Math.min(...all.map(({ strangers }) => strangers));
  const fitting = all.flatMap(({ selector, strangers }) => (strangers === least ? selector : []));
  const alone = least ? localSelectorOf(element, true) : '';
  // A long path breaks at the next edit, and the proof shows that the other elements take no harm.
  if (alone && (alone.length < MAX_LENGTH || !fitting.length)) fitting.unshift(alone);
  const [first = alone] = fitting;
  return [first, ...fitting.filter((each) => weightOf(each) > weightOf(first)).slice(0, 2)];
}

const known = new WeakMap<Box, string[]>();

/** The shortest that matches the element, its copies and the least else, and then more specific ones. */
export const selectorsForCopiesOf = (box: Box): string[] => getOrInsert(known, box, bestSelectorsOf);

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
