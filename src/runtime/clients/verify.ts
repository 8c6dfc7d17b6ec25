import type { Evaluator } from '../evaluator.ts';
import { guard } from '../guard.ts';
import type { Sheet } from '../sheets/sheet.ts';
import { importRulesIn, rulesOf, walkMediaRules } from '../sheets/walk.ts';
import type { Changes } from './changes.ts';
import { sheetsOf } from './rule-count.ts';

/** Gives a function that looks for changes that fire no event, such as edits in the Styles pane. */
export function verifierOf(evaluator: Evaluator, changes: Changes): () => void {
  /** The sheets in the page at the last look. */
  let verified = '';
  return () => {
    evaluator.flush();
    const edited = sheetsOf(evaluator).filter((sheet) => guard(() => verifySheet(sheet))).length > 0;
    // Looking is no change in itself, so the clients hear of it only if something turns up.
    changes.ignore(() => {
      evaluator.sheetsChanged();
      evaluator.flush();
    });
    const state = sheetsOf(evaluator, true)
      .map((sheet) => `${sheet.id} ${sheet.signature(false)} ${sheet.media} ${sheet.disabled}`)
      .join();
    if (edited || state !== verified) changes.announce();
    verified = state;
  };
}

/** Compares each of a sheet's media lists with what should be in it. Returns whether anything had changed unseen. */
function verifySheet(sheet: Sheet): boolean {
  const { native, slots } = sheet;
  const rules = native && rulesOf(native);
  if (!rules || typeof rules === 'string') return false;
  const present = new Set([native, ...importRulesIn(rules)].map(({ media }) => media));
  let changed = false;
  walkMediaRules(rules, ({ media }) => {
    present.add(media);
    changed = slots.check(media) || changed;
  });
  changed = slots.keepOnly(present) || changed;
  if (changed) sheet.reparsed();
  return changed;
}
