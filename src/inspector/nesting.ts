import type { Occurrence } from '../analysis/facts.ts';
import type { LiveRule } from '../origins/page-sheet.ts';
import type { PageView, SheetView } from '../runtime/view.ts';

/** A rule of the CSSOM or of a sheet's text. */
type Block = { parentRule?: Block | null; parent?: Block | null };

/**
 * Gives the rules of a sheet, and the outermost ones of each sheet that it imports, the query around them as their
 * `parent`. Returns those that have none.
 */
export function nest(
  rules: (LiveRule & { occurrence: Occurrence })[],
  imported: (readonly [SheetView, Occurrence[]])[],
  { natives }: PageView,
): Occurrence[] {
  const blockOf = ({ live, written }: LiveRule): Block | undefined => live ?? written?.rule;
  const occurrences = new Map(rules.map((rule) => [blockOf(rule), rule.occurrence]));
  const around = (block: Block | null | undefined): Block | null | undefined =>
    block?.parentRule ?? block?.parent;
  for (const rule of rules) {
    let outer = around(blockOf(rule));
    while (outer && !occurrences.has(outer)) outer = around(outer);
    if (outer) rule.occurrence.parent = occurrences.get(outer);
  }
  const imports = rules.filter(({ kind }) => kind === 'import');
  for (const [{ native, media }, inner] of imported) {
    // Where the browser hides the rule, its query is all that there is to find it by.
    const rule = imports.find(({ live, query }) =>
      live ? live === native?.ownerRule : media && natives.serialize(query) === natives.serialize(media),
    );
    for (const each of inner) each.parent = rule?.occurrence;
  }
  return [...occurrences.values(), ...imported.flatMap(([, inner]) => inner)].filter(({ parent }) => !parent);
}
