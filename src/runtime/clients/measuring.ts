import type { Evaluator } from '../evaluator.ts';
import { guard } from '../guard.ts';
import { patch, type Wrapper } from '../patch.ts';

const sides = (prefix: string): string[] => ['Width', 'Height', 'Top', 'Left'].map((side) => prefix + side);

const RECTS = ['getBoundingClientRect', 'getClientRects'];

/** The methods and getters whose answer depends on styles, by interface. */
const MEASUREMENTS = {
  Element: [
    ...sides('client'),
    ...sides('scroll'),
    ...RECTS,
    'checkVisibility',
    'computedStyleMap',
    'getAnimations',
    'scrollIntoView',
  ],
  HTMLElement: [...sides('offset'), 'offsetParent', 'innerText', 'focus'],
  HTMLImageElement: ['width', 'height'],
  SVGGraphicsElement: ['getBBox', 'getScreenCTM'],
  Range: RECTS,
  Document: ['elementFromPoint', 'elementsFromPoint', 'getAnimations'],
  CSSStyleDeclaration: ['getPropertyValue'],
};

/**
 * A mutation observer hears of a new `<style>` only when the script that inserted it is done. So under emulation,
 * the evaluator takes in all changes whenever a script measures, as the browser does with its own styles.
 */
export function flushBeforeMeasuring(evaluator: Evaluator): void {
  const { treeList, environment } = evaluator;
  const flush = (): void => {
    treeList.catchUp(treeList.trees);
    evaluator.flush();
  };
  const measure: Wrapper<object> = (native, self, args) => {
    if (Object.keys(environment.emulation).length) guard(flush);
    return Reflect.apply(native, self, args);
  };
  patch<object>(window, 'getComputedStyle', 'value', measure);
  for (const [name, members] of Object.entries(MEASUREMENTS)) {
    // Looked up only now, since a browser sets an interface up on first use, and most pages are never emulated.
    const prototype: object | undefined = Reflect.get(window, name)?.prototype;
    for (const member of members)
      for (const part of ['value', 'get'] as const) patch(prototype, member, part, measure);
  }
}
