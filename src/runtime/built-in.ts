// A form's fields hide its own properties: with `<input name="id">`, `form.id` is that input. A document's named forms
// and images do the same. So what may be a form or a document is read through its prototype. Outside the runtime,
// methods of several words are called directly: a field named `getAttribute` would break the page's own scripts too.

export const builtIn = <Target extends Node, Key extends keyof Target>(node: Target, key: Key): Target[Key] =>
  Reflect.get(Object.getPrototypeOf(node), key, node);

const ELEMENT_NODE = 1;

export const isElement = (node: Node): node is Element => builtIn(node, 'nodeType') === ELEMENT_NODE;

export const parentOf = (element: Element): HTMLElement | null => builtIn(element, 'parentElement');

/** The elements of its parent, itself among them. */
export function siblingsOf(element: Element): Element[] {
  const parent = builtIn(element, 'parentNode');
  return parent ? [...builtIn(parent, 'children')] : [];
}

export const tagOf = (element: Element): string => builtIn(element, 'localName');

export const idOf = (element: Element): string => builtIn(element, 'id');

export const classesOf = (element: Element): string[] => [...builtIn(element, 'classList')];

/** How much of the content doesn't fit in the element, and so is scrolled to or cut off. */
export const scrollRangeOf = (element: Element, size: 'Width' | 'Height'): number =>
  builtIn(element, `scroll${size}`) - builtIn(element, `client${size}`);

export const scrollPositionOf = (element: Element): [left: number, top: number] => [
  builtIn(element, 'scrollLeft'),
  builtIn(element, 'scrollTop'),
];

/** Undefined for a document. */
export const hostOf = (root: Node): Element | undefined => builtIn(root as ShadowRoot, 'host');

export const matches = (element: Element, selector: string): boolean =>
  builtIn(element, 'matches').call(element, selector);

export const closest = (element: Element, selector: string): Element | null =>
  builtIn(element, 'closest').call(element, selector);

export const animate = (
  element: Element,
  keyframes: Keyframe[],
  options: KeyframeAnimationOptions,
): Animation => builtIn(element, 'animate').call(element, keyframes, options);
