// Gaps and overlaps between named breakpoints.

import { getOrInsert, groupBy } from '../../collections/maps.ts';
import { brief } from '../../report/phrases.ts';
import type { Interval } from '../../report/snapshot.ts';
import { findGapsAndOverlaps } from '../../states/gaps.ts';
import { ORDINARY } from '../../states/ordinary.ts';
import { widthsOf } from '../../states/widths.ts';
import type { Definitions } from '../definitions.ts';
import type { Entry } from '../entries.ts';
import type { Facts } from '../facts.ts';
import type { ProblemList } from './problem-list.ts';
import { meetingTest } from './visibility.ts';

export function checkBreakpoints(
  entries: Entry[],
  definitions: Definitions,
  facts: Facts,
  problems: ProblemList,
): void {
  const known = new Map<string, Interval[] | null>();
  const rows = entries.flatMap((entry) => {
    const { status, resolved, scope } = entry.definition;
    const widths =
      status === 'active' && resolved && getOrInsert(known, resolved, () => widthsOf(resolved, ORDINARY));
    return widths ? { entry, widths, scope } : [];
  });
  const meet = meetingTest(facts);
  const read = new Set(
    entries.flatMap(({ definition }) =>
      definition.uses.length ? [definition.name, ...definition.dependencies] : [],
    ),
  );
  /** A library's names are none of the user's concern. On a page, those are the ones that nothing uses. */
  const isOwn = (entry: Entry): boolean =>
    facts.from.kind === 'page' ? read.has(entry.definition.name) : !definitions.facts.get(entry)?.inPackage;

  for (const { kind, from, to, below, above } of [...groupBy(rows, ({ scope }) => scope).values()].flatMap(
    findGapsAndOverlaps,
  )) {
    const [lower, upper] = [below.entry.definition, above.entry.definition];
    const own = [below.entry, above.entry].find(isOwn);
    if (!own || !meet(lower.location, upper.location)) continue;
    const [start, end] = kind === 'gap' ? [to, from] : [from, to];
    const text = above.widths.find((each) => each.from === start)?.fromText ?? `${start}px`;
    const operator = above.widths.some((each) => each.from === start && each.includesFrom) ? '<' : '<=';
    const widths = start === end ? `at ${start}px` : `between ${from}px and ${to}px`;
    const [a, b] = [brief(lower.name), brief(upper.name)];
    const cause =
      kind === 'gap' ? `Neither ${a} nor ${b} is true ${widths}` : `Both ${a} and ${b} are true ${widths}`;
    const zoom =
      kind === 'gap' && from < to && to - from <= 1 ? ', and a zoomed window can have such a width' : '';
    const message = `${cause}${zoom}. To have them meet, end ${a} with (width ${operator} ${brief(text)}).`;
    problems.add(
      { code: `breakpoint-${kind}`, message, names: [lower.name, upper.name] },
      own.definition.location,
    );
  }
}
