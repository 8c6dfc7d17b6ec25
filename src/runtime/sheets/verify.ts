import type { Sheet } from './sheet.ts';
import { importRulesIn, rulesOf, walkMediaRules } from './walk.ts';

/** Compares each of a sheet's media lists with what should be in it. Returns whether anything had changed unseen. */
export function verifySheet(sheet: Sheet): boolean {
  const { native, slots, blocks } = sheet;
  const rules = native && rulesOf(native);
  if (!rules || typeof rules === 'string') return false;
  const present = new Set([native, ...importRulesIn(rules)].map(({ media }) => media));
  let changed = false;
  walkMediaRules(rules, ({ media }) => {
    present.add(media);
    changed = slots.check(media) || changed;
  });
  changed = slots.keepOnly(present) || changed;
  // When DevTools parses a sheet again, every rule is new, and the blocks have to be found again.
  if (changed && !sheet.edited && [...blocks.values()].every((rule) => !rule.parentStyleSheet))
    sheet.bound = false;
  return changed;
}
