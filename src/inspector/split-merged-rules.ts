// Splits a rule that a build merged from two, so that either of them can be forced alone.
// `@media Q { A B }` becomes `@media Q { @media Q { A } @media Q { B } }`, which means the same and shifts no index.

/** The rules that splitting has made. They are not listed as uses. */
export const insertedRules = new WeakSet<CSSRule>();

function refill(rule: CSSMediaRule, contents: string[]): void {
  while (rule.cssRules.length) rule.deleteRule(0);
  for (const text of contents) rule.insertRule(text, rule.cssRules.length);
}

export class SplitRules {
  #split = new Map<CSSMediaRule, string[]>();

  /** Splits the given rules in two, and rejoins any that were split before and are no longer given. Returns the query of the first new rule in each. */
  keep(
    wanted: Map<CSSMediaRule, { query: string; contents: [string, string] }>,
  ): Map<CSSMediaRule, MediaList> {
    const before = this.#split;
    this.#split = new Map();
    for (const [rule, children] of before)
      if (!wanted.has(rule) && rule.parentStyleSheet) refill(rule, children);
    const own = new Map<CSSMediaRule, MediaList>();
    for (const [rule, { query, contents }] of wanted) {
      this.#split.set(rule, before.get(rule) ?? [...rule.cssRules].map(({ cssText }) => cssText));
      if (!before.has(rule)) {
        refill(
          rule,
          contents.map((text) => `@media ${query} {${text}}`),
        );
        for (const inserted of rule.cssRules) insertedRules.add(inserted);
      }
      const first = rule.cssRules[0];
      if (first && insertedRules.has(first)) own.set(rule, (first as CSSMediaRule).media);
    }
    return own;
  }
}
