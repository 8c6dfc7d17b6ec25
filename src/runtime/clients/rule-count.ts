import { MAY_BE_OURS, needsEvaluator } from '../../resolve/compile.ts';
import type { Evaluator } from '../evaluator.ts';
import type { Sheet } from '../sheets/sheet.ts';
import { rulesOf, walkMediaRules } from '../sheets/walk.ts';

/** The sheets of every tree, once each. With `inPage`, only those of the trees that are in the page. */
export function sheetsOf({ treeList }: Evaluator, inPage = false): Sheet[] {
  return [
    ...new Set(treeList.trees.flatMap(({ root, sheets }) => (!inPage || root.isConnected ? sheets : []))),
  ];
}

/** Whether a rule follows a plain one with the same declarations. Each is looked at once. */
const preserved = new WeakMap<MediaList, boolean>();

const squeezed = (text: string): string => text.replace(/\s+/g, '');

/**
 * With `preserve`, a compiler puts its output right before the authored rule, and visitors get that. This runs with
 * DevTools closed, so it goes by the place alone. The report also compares what the two queries mean.
 */
function findPreserved({ native }: Sheet, authoredText: (media: MediaList) => string): void {
  const rules = native && rulesOf(native);
  if (!rules || typeof rules === 'string') return;
  let plain: CSSMediaRule | null = null;
  walkMediaRules(rules, (rule) => {
    const isOurs = MAY_BE_OURS.test(authoredText(rule.media));
    if (isOurs && !preserved.has(rule.media)) {
      const text = plain && rule.cssText;
      const same = plain && text && squeezed(plain.cssText).includes(squeezed(text.slice(text.indexOf('{'))));
      preserved.set(rule.media, !!same);
    }
    plain = isOurs ? null : rule;
  });
}

/** How many rules work only because the evaluator runs. */
export function countRules({ treeList, scopes, shared }: Evaluator): number {
  const counted = new Set<Sheet>();
  let count = 0;
  for (const tree of treeList.trees) {
    if (!tree.root.isConnected) continue;
    const { resolver } = scopes.of(tree);
    for (const sheet of tree.sheets) {
      if (counted.has(sheet)) continue;
      counted.add(sheet);
      for (const { list, slots } of sheet.slots.groups.values()) {
        if (!needsEvaluator(list, resolver)) continue;
        for (const { media } of slots) {
          if (list.names.length && !preserved.has(media)) {
            findPreserved(sheet, shared.authoredText);
            // That of an import or of the sheet itself belongs to no `@media` rule.
            preserved.set(media, !!preserved.get(media));
          }
          if (!list.names.length || !preserved.get(media)) count++;
        }
      }
    }
    for (const { parts } of tree.attributes.slots) {
      if (parts.some(({ list }) => needsEvaluator(list, resolver))) count++;
    }
  }
  return count;
}
