// Tells whether a tree uses our features, by the DOM and the CSSOM alone. It makes no request and changes nothing.
import { parseQueryList } from '../../query/parse.ts';
import { parseSizes } from '../../query/preludes.ts';
import { scanToLastDefinition } from '../../query/scan.ts';
import { isOurs, MAY_BE_OURS } from '../../resolve/compile.ts';
import { WITH_QUERIES } from '../sheets/attributes.ts';
import { MAY_MATTER } from '../sheets/content.ts';
import { importRulesIn, isMediaRule, rulesOf, walkMediaRules } from '../sheets/walk.ts';

const STYLE_RULE = 1;

export const isUse = (query: string | null | undefined): boolean =>
  !!query && MAY_BE_OURS.test(query) && parseQueryList(query).terms.some(isOurs);

/** Null while the browser is still loading a part of it. False for a sheet whose rules the browser hides. */
export function sheetUsesCustomMedia(sheet: CSSStyleSheet, trustText = true): boolean | null {
  if (isUse(sheet.media.mediaText)) return true;
  const text = sheet.href ? null : sheet.ownerNode?.textContent;
  if (typeof text === 'string') {
    if (trustText && !MAY_MATTER.test(text)) return false;
    if (scanToLastDefinition(text).some(({ keyword }) => keyword === 'custom-media')) return true;
  }
  const rules = rulesOf(sheet);
  if (typeof rules === 'string') return rules === 'loading' ? null : false;
  const imports = importRulesIn(rules).map(
    ({ media, styleSheet }) => isUse(media?.mediaText) || (styleSheet && sheetUsesCustomMedia(styleSheet)),
  );
  let found = imports.includes(true);
  if (!found) {
    walkMediaRules(rules, ({ media }) => {
      found ||= isUse(media.mediaText);
    });
  }
  return found || (imports.includes(null) ? null : false);
}

/** A quick look, which doesn't go inside style rules, media rules or imports. That is most of the cost of a full one. */
export function outerRulesUseCustomMedia(sheet: CSSStyleSheet): boolean {
  const rules = rulesOf(sheet);
  const lists = typeof rules === 'string' ? [] : [rules];
  for (const list of lists) {
    for (let index = 0, { length } = list; index < length; index++) {
      const rule = list[index] as CSSRule;
      if (rule.type === STYLE_RULE) continue;
      if (isUse((rule as Partial<CSSMediaRule>).media?.mediaText)) return true;
      const inner = (rule as Partial<CSSGroupingRule>).cssRules;
      if (inner && !isMediaRule(rule)) lists.push(inner);
    }
  }
  return isUse(sheet.media.mediaText);
}

export function attributesUseCustomMedia(root: ParentNode): boolean {
  return [...root.querySelectorAll(WITH_QUERIES)].some((element) => {
    const sizes = element.getAttribute('sizes') ?? '';
    return (
      isUse(element.getAttribute('media')) ||
      (MAY_BE_OURS.test(sizes) && parseSizes(sizes).some(({ condition }) => isUse(condition)))
    );
  });
}
