// Names for elements: to find them again, and to show to people.

import type { Named } from '../sample.ts';

/** The shadow root of a host, also a closed one that the evaluator knows. */
export type ShadowOf = (host: Element) => ShadowRoot | null;

const MAX_CLASSES = 3;
const INTO_SHADOW = ' >>> ';

const classesOf = ({ classList }: Element): string[] => [...classList].slice(0, MAX_CLASSES);

/** The same for all copies of one component. */
export const kindOf = (element: Element): string =>
  [
    element.localName,
    ...(element.id && !/\d/.test(element.id) ? [`#${element.id}`] : classesOf(element)),
  ].join('.');

function labelOf(element: Element): string {
  const own = ({ localName, id }: Element, classes: string[]): string =>
    localName + (id ? `#${id}` : classes.map((name) => `.${name}`).join(''));
  const parent =
    element.id || element.classList.length
      ? null
      : element.parentElement?.closest(':is([id], [class]):not(html, body)');
  return `${parent ? `${own(parent, classesOf(parent))} ` : ''}${own(element, classesOf(element))}`;
}

function selectorOf(element: Element): string {
  const root = element.getRootNode() as Document | ShadowRoot;
  let selector = '';
  for (let each: Element | null = element; each; each = each.parentElement) {
    const rest = selector && ` > ${selector}`;
    const own = each.id
      ? `#${CSS.escape(each.id)}`
      : [each.localName, ...classesOf(each)].map(CSS.escape).join('.');
    const siblings = [...(each.parentNode?.children ?? [])];
    const hasTwin = siblings.some((other) => other !== each && other.matches(own));
    selector = own + (hasTwin ? `:nth-child(${siblings.indexOf(each) + 1})` : '') + rest;
    if (root.querySelector(selector) === element) break;
  }
  return 'host' in root ? selectorOf(root.host) + INTO_SHADOW + selector : selector;
}

const names = new WeakMap<Element, Named>();

export function nameOf(element: Element): Named {
  const named = names.get(element) ?? { selector: selectorOf(element), label: labelOf(element) };
  names.set(element, named);
  return named;
}

export function find(selector: string, shadowOf: ShadowOf): Element | null {
  let found: Element | null = null;
  for (const [index, part] of selector.split(INTO_SHADOW).entries()) {
    const root: ParentNode | null = index ? found && shadowOf(found) : document;
    found = root?.querySelector(part) ?? null;
  }
  return found;
}

/** A number that stands for some text under another such number. */
export function hash(seed: number, text: string): number {
  let result = seed ^ 0x811c9dc5;
  for (let index = 0; index < text.length; index++)
    result = Math.imul(result ^ text.charCodeAt(index), 0x01000193);
  return result;
}
