// `type` is faster than `instanceof`, and holds for a rule whose wrapper belongs to another frame.
const IMPORT_RULE = 3;
const MEDIA_RULE = 4;

export const isMediaRule = (rule: CSSRule): rule is CSSMediaRule => rule.type === MEDIA_RULE;

/**
 * Visits every `@media` rule in or under `rules`, level by level and without recursion.
 * Looking inside a rule is the costly part, so the walk ends once it has found the `expected` number.
 */
export function walkMediaRules(
  rules: ArrayLike<CSSRule>,
  visit: (rule: CSSMediaRule) => void,
  expected = Number.POSITIVE_INFINITY,
): void {
  let found = 0;
  for (let level = [rules]; level.length; ) {
    for (const list of level) {
      for (let index = 0, { length } = list; index < length; index++) {
        const rule = list[index] as CSSRule;
        if (!isMediaRule(rule)) continue;
        visit(rule);
        if (++found === expected) return;
      }
    }
    const next: CSSRuleList[] = [];
    for (const list of level) {
      for (let index = 0, { length } = list; index < length; index++) {
        const inner = (list[index] as Partial<CSSGroupingRule>).cssRules;
        if (inner?.length) next.push(inner);
      }
    }
    level = next;
  }
}

/** A sheet's `@import` rules. Only layer statements and definitions can stand before and between them. */
export function importRulesIn(rules: CSSRuleList): CSSImportRule[] {
  const imports: CSSImportRule[] = [];
  for (let index = 0, rule = rules[0]; rule; rule = rules[++index]) {
    if (rule.type === IMPORT_RULE) imports.push(rule as CSSImportRule);
    else if (rule.type !== 0 || 'cssRules' in rule) break;
  }
  return imports;
}

/** The rules of a sheet, or why the browser won't give them. Firefox withholds them while imports load. */
export function rulesOf(sheet: CSSStyleSheet): CSSRuleList | 'opaque' | 'loading' {
  try {
    return sheet.cssRules;
  } catch (error) {
    return (error as DOMException).name === 'SecurityError' ? 'opaque' : 'loading';
  }
}
