import { POLYFILLED_NAMES } from '../../features/polyfilled.ts';
import { definitionsIn, type WrittenDefinition } from '../../query/definition.ts';
import { parseQueryList } from '../../query/parse.ts';
import { type ImportPrelude, parseImport } from '../../query/preludes.ts';
import { type ScannedRule, scanRules, scanToLastDefinition } from '../../query/scan.ts';
import type { SheetText } from '../../report/sheet-result.ts';
import { isOurs, MAY_BE_OURS } from '../../resolve/compile.ts';

// May say yes to a plain sheet, and never no to one with a rule of ours. A long prelude is a yes, to stay linear.
const MAY_HAVE_USES = new RegExp(
  `@media(?:[^{;]{300}|[^{;]*?(?:--|[_\\\\"']|/\\*|script\\b|${POLYFILLED_NAMES.join('|')}))|@[a-z-]*\\\\`,
  'i',
);

/** May say yes to a plain rule, and never no to one with a use, a definition or an import. */
export const MAY_MATTER = new RegExp(`${MAY_HAVE_USES.source}|@import|@custom-media`, 'i');

/** A sheet's text, and what has been found in it so far. */
export class Content {
  readonly definitions: WrittenDefinition[];
  readonly hasLayers: boolean;
  #rules: ScannedRule[] | null = null;
  #uses: boolean | null = null;

  constructor(readonly source: SheetText) {
    const found = definitionsIn(scanToLastDefinition(source.text));
    // A block around a definition is looked up among all the rules, so it has to be one of them.
    this.definitions = found.some(({ blocks }) => blocks.length) ? definitionsIn(this.allRules()) : found;
    this.hasLayers = /@layer/i.test(source.text);
  }

  allRules(): ScannedRule[] {
    this.#rules ??= scanRules(this.source.text);
    return this.#rules;
  }

  /** At least the number of `@media` rules, or 0 if none of them can be ours and plain ones aren't sought. */
  mediaRulesToVisit(plainToo: boolean): number {
    const { text } = this.source;
    if (!plainToo && !MAY_HAVE_USES.test(text)) return 0;
    return text.match(/@(?:media|[a-z-]*\\)/gi)?.length ?? 0;
  }

  /** Whether a `@media` or `@import` rule uses our features. */
  hasUses(): boolean {
    const isUse = (query: string): boolean =>
      MAY_BE_OURS.test(query) && parseQueryList(query).terms.some(isOurs);
    this.#uses ??=
      this.imports().some(({ media }) => isUse(media)) ||
      (MAY_HAVE_USES.test(this.source.text) &&
        this.allRules().some(({ keyword, prelude }) => keyword === 'media' && isUse(prelude)));
    return this.#uses;
  }

  /** The imports that a browser would load: those before any rule with a block. */
  imports(): ImportPrelude[] {
    if (!/@import/i.test(this.source.text)) return [];
    const rules = this.allRules();
    const end = rules.findIndex((rule) => rule.hasBlock);
    return rules
      .slice(0, end < 0 ? rules.length : end)
      .flatMap((rule) => (rule.keyword === 'import' && parseImport(rule.prelude)) || []);
  }
}
