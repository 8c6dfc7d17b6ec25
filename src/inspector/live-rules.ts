// The text says which uses exist, and the CSSOM says which of them are live.

import { addTo, getOrInsert } from '../collections/maps.ts';
import { withoutMarks } from '../origins/marks/format.ts';
import type { LiveRule } from '../origins/page-sheet.ts';
import { GROUP_KEYWORDS, type ScannedRule } from '../query/scan.ts';
import { withoutSpaces } from '../query/tokens.ts';
import { unsupportedUsesIn, usesIn, type WrittenUse } from '../query/uses.ts';
import type { ContentView, PageView, SheetView } from '../runtime/view.ts';
import { insertedRules } from './split-merged-rules.ts';

/** Works out something about a sheet's text once. */
function perContent<Result>(work: (content: ContentView) => Result): (content: ContentView) => Result {
  const known = new WeakMap<ContentView, Result>();
  return (content) => {
    if (!known.has(content)) known.set(content, work(content));
    return known.get(content) as Result;
  };
}

const usesOf = perContent((content) => usesIn(content.source.text, content.allRules()));

export const unsupportedUsesOf = perContent((content) =>
  unsupportedUsesIn(content.source.text, content.allRules()),
);

export function rulesOf({ native }: Pick<SheetView, 'native'>): CSSRuleList | null {
  try {
    return native?.cssRules ?? null;
  } catch {
    return null;
  }
}

// `type` holds for a rule whose wrapper belongs to another frame, which `instanceof` doesn't.
const KINDS: Partial<Record<number, LiveRule['kind']>> = { 3: 'import', 4: 'rule' };

/**
 * Pairs the rules in the CSSOM with those in the text. The nth rule with some query is the nth with that query in the
 * text, which holds up when a script inserts a rule.
 */
export function liveRulesOf(sheet: SheetView, view: PageView): LiveRule[] {
  const uses = sheet.content ? usesOf(sheet.content) : [];
  const unpaired = (written: WrittenUse, dropped: boolean): LiveRule => {
    const { kind, query } = written;
    return { kind, query, written, live: null, dropped };
  };
  const rules = rulesOf(sheet);
  if (!rules) return uses.map((written) => unpaired(written, written.embedded));

  const serialized = new Map<string, string>();
  const waiting = new Map<string, WrittenUse[]>();
  for (const each of uses.toReversed()) {
    const text = getOrInsert(serialized, each.query, () => view.natives.serialize(each.query));
    if (!each.embedded) addTo(waiting, each.kind + text, each);
  }

  const found: { kind: LiveRule['kind']; query: string; live: LiveRule['live'] }[] = [];
  const counts = new Map<string, number>();
  const stack = [...rules].reverse();
  for (let rule = stack.pop(); rule; rule = stack.pop()) {
    const kind = KINDS[rule.type];
    const media = kind && (rule as CSSMediaRule).media;
    const query = media && view.authoredText(media);
    if (kind && query && !insertedRules.has(rule)) {
      found.push({ kind, query, live: rule as CSSMediaRule });
      counts.set(kind + query, (counts.get(kind + query) ?? 0) + 1);
    }
    const inner = (rule as Partial<CSSGroupingRule>).cssRules;
    for (let index = inner?.length ?? 0; index--; ) stack.push(inner?.[index] as CSSRule);
  }

  // Where the text has more rules with a query than the CSSOM, those that a browser can drop are taken out first.
  const dropped = new Set(uses.filter(({ embedded }) => embedded));
  for (const [key, candidates] of waiting) {
    const missing = candidates.length - (counts.get(key) ?? 0);
    if (missing <= 0) continue;
    const suspects = candidates
      .filter(({ rule }) => riskOf(rule, sheet))
      .sort((a, b) => riskOf(b.rule, sheet) - riskOf(a.rule, sheet));
    for (const each of suspects.slice(0, missing)) dropped.add(each);
    waiting.set(
      key,
      candidates.filter((each) => !dropped.has(each)),
    );
  }
  const paired = found.map(({ kind, query, live }): LiveRule => {
    const written = waiting.get(kind + query)?.pop() ?? null;
    return { kind, query: written?.query ?? query, written, live, dropped: false };
  });
  return [...paired, ...uses.flatMap((written) => (dropped.has(written) ? unpaired(written, true) : []))];
}

/** How likely a browser is to drop the rule. At 0 it never does, so a missing one has been deleted by a script. */
function riskOf(rule: ScannedRule, { content }: SheetView): number {
  let risk = 0;
  for (let block = rule.parent, steps = 0; block && steps < 100; block = block.parent, steps++) {
    const selector = () =>
      /^[^{]*/.exec(content?.source.text.slice(block?.start, (block?.start ?? 0) + 1000) ?? '')?.[0];
    if (!block.keyword) risk = Math.max(risk, CSS.supports(`selector(${selector()?.split(',')[0]})`) ? 1 : 2);
    else if (!GROUP_KEYWORDS.includes(block.keyword)) risk = 2;
    else if (block.keyword !== 'media') risk = Math.max(risk, 1);
  }
  return risk;
}

const bodyOf = ({ rule }: WrittenUse, { source }: ContentView): string =>
  withoutSpaces(source.text.slice(source.text.indexOf('{', rule.start), rule.end));

/** The queries of a sheet's plain rules, by what the rules hold. */
const plainRulesOf = perContent((content) => {
  const byBody = new Map<string, Set<string>>();
  for (const use of usesOf(content)) {
    // Nested bodies are copied once for each level.
    if (use.kind !== 'rule' || use.query.includes('--') || use.rule.depth > 16) continue;
    const body = bodyOf(use, content);
    byBody.set(body, (byBody.get(body) ?? new Set()).add(withoutMarks(use.query)));
  }
  return byBody;
});

/** Finds the plain queries of the rules that hold the very same as a given one. */
export function sameContentIn(content: ContentView | null): (use: WrittenUse) => string[] | undefined {
  return (use) => {
    const plain = content && use.rule.depth <= 16 && plainRulesOf(content);
    const found = content && plain && plain.size > 0 && plain.get(bodyOf(use, content));
    return found ? [...found].slice(0, 20) : undefined;
  };
}
