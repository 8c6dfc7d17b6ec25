// An audit's problems as text.

import { groupBy } from '../../collections/maps.ts';
import { whereOf } from '../../layout/search/problems.ts';
import { plural } from '../../report/phrases.ts';
import { type Cell, placeOf, table } from '../output/format.ts';
import { type Paint, safe } from '../output/terminal.ts';
import { pagesOf, type Shared } from './findings.ts';

/** The sentence on the breakpoint gets a line of its own. */
const SECOND_LINE = /(?<=\.) (?=It (?:starts|ends) )/;

export function formatFindings(all: Shared[], widths: [number, number], paint: Paint): string[] {
  return [...groupBy(all, ({ pages }) => pages.join('\n')).values()].flatMap((group) => {
    const first = group[0] as Shared;
    const rows = group.flatMap(({ problem }): Cell[][] => {
      const [sentence = '', cause] = problem.message.split(SECOND_LINE);
      const place = placeOf(problem.location, '');
      // The message on a whole file starts with its name.
      const where =
        whereOf(problem, widths) || (sentence.startsWith(place.replace(/:1:1$/, ' ')) ? '' : place);
      const row: Cell[] = [
        [where, problem.severity === 'info' ? 'dim' : 'yellow'],
        [sentence],
        [problem.code, 'dim'],
      ];
      return cause ? [row, [[''], [cause]]] : [row];
    });
    const title =
      first.pages.length > 1 ? `${plural(first.pages.length, 'page')}: ${pagesOf(first)}` : pagesOf(first);
    return [paint('bold', safe(title)), ...table(rows, paint, 1), ''];
  });
}
