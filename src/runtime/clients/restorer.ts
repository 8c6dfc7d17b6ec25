import { carriesAuthoredText } from '../authored-text.ts';
import type { Evaluator } from '../evaluator.ts';
import { adoptedSheetsOf } from '../natives.ts';
import { WITH_QUERIES } from '../sheets/attributes.ts';
import type { Sheet } from '../sheets/sheet.ts';
import type { Tree } from '../sheets/tree.ts';
import { rulesOf, walkMediaRules } from '../sheets/walk.ts';

/**
 * Stays behind when the last client has left. The page may still hold rewritten queries outside the document: in a
 * clone, in saved markup or CSS, or in a sheet that no tree has adopted. Each is restored when it comes back.
 */
export class Restorer {
  readonly #evaluator: Evaluator;
  readonly #contents = new WeakMap<Sheet, Sheet['content']>();
  readonly #restored = new WeakSet<CSSStyleSheet>();

  constructor(evaluator: Evaluator) {
    this.#evaluator = evaluator;
  }

  /** A script has edited the sheet. The evaluator restores an inserted rule by itself, but not the rules of `replace`. */
  changed(sheet?: Sheet): void {
    if (!sheet?.native || sheet.content === this.#contents.get(sheet)) return;
    this.#contents.set(sheet, sheet.content);
    this.#restore(sheet.native);
  }

  /** These trees are new, or have new sheets or attributes. */
  skipped(trees: Iterable<Tree>): void {
    for (const { root, attributes } of trees) {
      // No observer watches a shadow tree that is new.
      if (root !== document)
        for (const element of root.querySelectorAll(WITH_QUERIES)) attributes.track(element);
      attributes.apply(root, undefined);
      for (const native of [...root.styleSheets, ...adoptedSheetsOf(root)])
        if (!native.href && !this.#restored.has(native)) this.#restore(native);
    }
  }

  #restore(native: CSSStyleSheet): void {
    const rules = rulesOf(native);
    if (typeof rules === 'string') return;
    this.#restored.add(native);
    const { slots } = this.#evaluator.catalog.sheetOf(native);
    slots.apply(null);
    walkMediaRules(rules, ({ media }) => carriesAuthoredText(media.mediaText) && slots.track(media));
  }
}
