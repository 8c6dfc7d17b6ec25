// Names for elements: to find them again, and to show to people.

import {
  classesOf,
  closest,
  hostOf,
  idOf,
  matches,
  parentOf,
  siblingsOf,
  tagOf,
} from '../../runtime/built-in.ts';
import type { Named } from '../sample.ts';

/** The shadow root of a host, also a closed one that the evaluator knows. */
export type ShadowOf = (host: Element) => ShadowRoot | null;

const MAX_CLASSES = 3;
const INTO_SHADOW = ' >>> ';

const tagAndClassesOf = (element: Element): string[] => [
  tagOf(element),
  ...classesOf(element).slice(0, MAX_CLASSES),
];

/** The same for all copies of one component. */
export const kindOf = (element: Element): string =>
  (/^\D+$/.test(idOf(element)) ? [tagOf(element), `#${idOf(element)}`] : tagAndClassesOf(element)).join('.');

function labelOf(element: Element): string {
  const own = (each: Element): string =>
    idOf(each) ? `${tagOf(each)}#${idOf(each)}` : tagAndClassesOf(each).join('.');
  const parent = idOf(element) || classesOf(element).length ? null : parentOf(element);
  const around = parent && closest(parent, ':is([id], [class]):not(html, body)');
  return around ? `${own(around)} ${own(element)}` : own(element);
}

function selectorOf(element: Element): string {
  const root = element.getRootNode() as Document | ShadowRoot;
  let selector = '';
  for (let each: Element | null = element; each; each = parentOf(each)) {
    const rest = selector && ` > ${selector}`;
    const own = idOf(each) ? `#${CSS.escape(idOf(each))}` : tagAndClassesOf(each).map(CSS.escape).join('.');
    const siblings = siblingsOf(each);
    const hasTwin = siblings.some((other) => other !== each && matches(other, own));
    selector = own + (hasTwin ? `:nth-child(${siblings.indexOf(each) + 1})` : '') + rest;
    if (root.querySelector(selector) === element) break;
  }
  const host = hostOf(root);
  return host ? selectorOf(host) + INTO_SHADOW + selector : selector;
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
