import { parseImport } from '../query/preludes.ts';
import type { ScannedRule } from '../query/scan.ts';
import type { Evaluator } from '../runtime/evaluator.ts';
import type { Sheet } from '../runtime/sheets/sheet.ts';
import { isImportRule, isMediaRule, rulesOf } from '../runtime/sheets/walk.ts';

/** A `@media` rule, or an `@import` with a condition. */
export interface LiveRule {
  kind: 'rule' | 'import';
  /** As the sheet's text has it, or else as a script gave it. */
  query: string;
  /** Null for a rule that a script has inserted or edited. */
  scanned: ScannedRule | null;
  /** Null in a sheet whose rules the browser hides. */
  media: MediaList | null;
}

/**
 * Pairs the rules in the CSSOM with those in the text. The nth rule with some query is the nth with that query in the
 * text, which holds up when the browser drops a rule or a script inserts one.
 */
export function liveRulesOf(sheet: Sheet, { shared }: Evaluator): LiveRule[] {
  const written = (sheet.content?.allRules() ?? []).flatMap((scanned): LiveRule | [] => {
    const { keyword, prelude, hasBlock } = scanned;
    if (keyword === 'media' && hasBlock) return { kind: 'rule', query: prelude, scanned, media: null };
    const query = keyword === 'import' && parseImport(prelude)?.media;
    return query ? { kind: 'import', query, scanned, media: null } : [];
  });
  const rules = sheet.native && rulesOf(sheet.native);
  if (!rules || typeof rules === 'string') return written;

  const serialized = new Map<string, string>();
  const waiting = new Map<string, LiveRule[]>();
  for (const each of written.toReversed()) {
    const text = serialized.get(each.query) ?? shared.natives.serialize(each.query);
    serialized.set(each.query, text);
    if (!waiting.get(each.kind + text)?.push(each)) waiting.set(each.kind + text, [each]);
  }

  const live: LiveRule[] = [];
  const stack = [...rules].reverse();
  for (let rule = stack.pop(); rule; rule = stack.pop()) {
    if (isMediaRule(rule) || isImportRule(rule)) {
      const { media } = rule;
      const kind = isMediaRule(rule) ? 'rule' : 'import';
      const query = shared.authoredText(media);
      if (query) live.push({ kind, query, scanned: null, ...waiting.get(kind + query)?.pop(), media });
    }
    const inner = (rule as Partial<CSSGroupingRule>).cssRules;
    for (let index = inner?.length ?? 0; index--; ) stack.push(inner?.[index] as CSSRule);
  }
  return live;
}
