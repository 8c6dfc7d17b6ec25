// A form's fields hide its own properties: with `<input name="id">`, `form.id` is that input. A document's named forms
// and images do the same. So what may be a form or a document is read through its prototype.

export const builtIn = <Target extends Node, Key extends keyof Target>(node: Target, key: Key): Target[Key] =>
  Reflect.get(Object.getPrototypeOf(node), key, node);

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
