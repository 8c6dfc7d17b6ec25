import type { AuthoredRule, CompiledRule, Occurrence } from '../analysis/facts.ts';
import { hasCompiledConstant } from '../states/terms.ts';
import type { Inference } from './inference.ts';
import type { PageSheet } from './page-sheet.ts';

export const NONE: ReadonlySet<string> = new Set();

/** The rules of a sheet in which names can be found by their meaning. */
export function inferredRules(sheet: PageSheet, inference: Inference): CompiledRule[] {
  return piecesIn(sheet).flatMap((pieces): CompiledRule[] => {
    const lists = pieces.map(({ list }) => list);
    // What is left of a split rule's other branch is no query of the page's.
    if (pieces.length > 1 && inference.isDead(lists)) for (const piece of pieces) piece.repeated = true;
    return inference.readingsOf(lists).flatMap((list) => {
      const chain: AuthoredRule[] = [
        { list, location: pieces[0]?.use.location ?? null, preprocessed: false, inferred: true },
      ];
      return pieces.map((compiled) => ({ compiled, chain, merged: [], left: NONE }));
    });
  });
}

/** Each plain rule by itself, but those that postcss-custom-media nested to spell one query together, outermost first. */
function piecesIn({ rules, sheet }: PageSheet): Occurrence[][] {
  const plain = rules.filter(({ dropped, occurrence }) => !dropped && !occurrence.list.names.length);
  const byRule = new Map(plain.map(({ written, occurrence }) => [written?.rule, occurrence]));
  const text = sheet.content?.source.text ?? '';
  const groups = new Map(plain.map(({ occurrence }) => [occurrence, [occurrence]]));
  for (const { written, occurrence } of plain) {
    if (!written || !hasCompiledConstant(occurrence.list)) continue;
    for (let rule = written.rule; rule.parent; rule = rule.parent) {
      const around = byRule.get(rule.parent);
      const rest =
        text.slice(text.indexOf('{', rule.parent.start) + 1, rule.start) +
        text.slice(rule.end, rule.parent.end - 1);
      if (!around || rest.trim()) break;
      groups.delete(around);
      groups.get(occurrence)?.unshift(around);
    }
  }
  return [...groups.values()];
}
