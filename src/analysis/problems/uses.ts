// Problems with the terms that a query reads.

import { isCustomName, type QueryList } from '../../query/ast.ts';
import { brief } from '../../report/phrases.ts';
import { isDefined } from '../../resolve/compile.ts';
import type { UnsupportedUse } from '../facts.ts';
import type { ProblemList } from './problem-list.ts';
import type { CheckContext, QueryCheck, UndefinedName } from './query-checks.ts';
import { type ProblemText, problemsOfQuery } from './syntax.ts';
import { checkUndefinedNames } from './undefined-names.ts';
import { checkVisibility } from './visibility.ts';

export function checkQueries(checks: QueryCheck[], around: CheckContext, problems: ProblemList): void {
  const { from } = around.facts;
  const undefinedNames: UndefinedName[] = [];
  const problemsByList = new Map<QueryList, ProblemText[]>();

  for (const check of checks) {
    const { list, names, location, owner, typed } = check;
    const beforeBuild = check.beforeBuild || from.kind === 'files';
    const found =
      (!check.beforeBuild && problemsByList.get(list)) ||
      problemsOfQuery(list, owner, names.context.environment, {
        thorough: typed,
        beforeBuild,
        inBrowser: from.kind === 'page',
      });
    if (!check.beforeBuild && owner === null) problemsByList.set(list, found);
    // In a page, a feature that the browser lacks is one problem, wherever it is tested.
    for (const problem of found)
      problems.add(problem, location, undefined, from.kind === 'page' && problem.code.endsWith('-feature'));

    const missed = new Set<string>();
    for (const term of check.lost ? [] : list.terms) {
      if (term.kind !== 'feature' || !isCustomName(term.name)) continue;
      const { name, context, scriptOnly } = term;
      const meaning = names.context.meaningOf(term);
      const entry = names.find(name);
      if (isDefined(meaning)) {
        if (context === 'boolean' || meaning.value !== undefined) continue;
        const message = `${brief(term.text)} never matches, because ${brief(name)} is true or false and has no value to compare. Write (${brief(name)}), or set it to a number or a string with CSS.customMedia.`;
        problems.add({ code: 'not-boolean', message, names: [name] }, location);
      } else if (!entry || scriptOnly || entry.definition.status === 'invalid' || around.isDisabled(entry)) {
        if (!missed.has(name))
          undefinedNames.push({ name, check, forScript: scriptOnly || context !== 'boolean' });
        missed.add(name);
      }
    }
  }
  checkUndefinedNames(
    from.kind === 'files' ? checkVisibility(checks, undefinedNames, around, from, problems) : undefinedNames,
    around,
    problems,
  );
}

export function checkUnsupportedUses(unsupportedUses: UnsupportedUse[], problems: ProblemList): void {
  for (const { name, place, location } of unsupportedUses) {
    const shown = brief(name);
    const advice = {
      '@container': `Write the size itself, or use @media (${shown}) if the viewport is meant.`,
      '@supports': `Use @media (${shown}).`,
      'media()': `Set the value in an @media (${shown}) rule, or write the query itself.`,
    }[place];
    const where = place === 'media()' ? 'if(media())' : place;
    const message = `${shown} has no meaning in ${where}: custom media works in media queries only. ${advice}`;
    problems.add({ code: 'unsupported-place', message, names: [name] }, location);
  }
}
