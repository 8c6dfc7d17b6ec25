import { forcedQueriesOf } from '../analysis/compiled/forced-queries.ts';
import { isForcing } from '../features/emulation.ts';
import type { ForcedRule, PageView, SheetView } from '../runtime/view.ts';
import type { Builds } from './builds.ts';
import { readPage } from './page.ts';
import { SplitRules } from './split-merged-rules.ts';
import { Viewport } from './viewport.ts';

export const sheetsIn = (view: PageView): SheetView[] => [
  ...new Set(view.trees().flatMap(({ sheets }) => sheets)),
];

/** Returns a function that moves the compiled rules that were written with a forced name, and puts the others back. */
export function forcer(view: PageView, builds: Builds): () => void {
  const splitRules = new SplitRules();
  let doneAt = -1;
  let hasMoved = false;
  return () => {
    const forcing = isForcing(view.emulation());
    if (view.revision() === doneAt || (!forcing && !hasMoved)) return;
    if (forcing) view.catchUp();
    doneAt = view.revision();
    const sheets = forcing ? sheetsIn(view) : [];
    builds.load(sheets);
    const page = builds.mayTell(sheets) ? readPage(view) : null;
    const forced = page && forcedQueriesOf(builds.complete(page), new Viewport(view));
    const wanted = (page?.sheets ?? []).flatMap(({ sheet, rules }) =>
      rules.flatMap(({ occurrence, live, dropped }) => {
        const move = !dropped && forced?.get(occurrence);
        return move
          ? { sheet, rule: live as CSSMediaRule | null, compiled: occurrence.list.text, ...move }
          : [];
      }),
    );
    const ownParts = splitRules.keep(
      new Map(
        wanted.flatMap(({ rule, compiled, contents }) =>
          rule && contents ? [[rule, { query: compiled, contents }]] : [],
        ),
      ),
    );
    hasMoved = wanted.length > 0;
    view.move(
      wanted.flatMap(({ sheet, rule, query }): ForcedRule[] => {
        const whole = { sheet, media: rule?.media ?? null, query };
        const part = rule && ownParts.get(rule);
        return part
          ? [
              { ...whole, query: 'all' },
              { ...whole, media: part },
            ]
          : [whole];
      }),
    );
  };
}
