// The audit of one page: from a target to its result.
import type { PageBaseline } from '../../layout/problem/baseline.ts';
import type { Found } from '../../layout/problem/found.ts';
import {
  type PageFacts,
  type PageResult,
  PageSearch,
  type SearchOptions,
} from '../../layout/search/search.ts';
import type { Shared } from '../../layout/search/shared.ts';
import { statesToSearch } from '../../layout/search/states.ts';
import type { Viewer } from '../../layout/search/viewer.ts';
import { listOfNames } from '../../report/phrases.ts';
import type { Report } from '../../report/report.ts';
import type { Turn } from '../each-target.ts';
import type { AuditOptions } from '../options.ts';
import { canRewrite, progress } from '../output/terminal.ts';
import { isAlone } from '../pages/pool.ts';
import { fits, type RunState, statesToRun } from '../states.ts';
import type { BrowserTab } from '../tab/tab.ts';
import { evaluatorRemarkOf, type Visit } from '../visit.ts';
import { REST, SearchedTab } from './searched-tab.ts';
import { locateCause } from './source.ts';

export interface Audited extends Visit {
  /** Null where there was nothing to search. */
  result: PageResult | null;
}

export interface AuditContext {
  options: AuditOptions;
  shared: Shared;
  baseline?: PageBaseline;
  /** Gets each problem while its page is still open. */
  onFound(found: Found, viewer: Viewer, tab: BrowserTab): Promise<void>;
}

function factsOf(tab: BrowserTab, { environment }: Report, options: AuditOptions): Promise<PageFacts> {
  return tab.run(async (_, attachment) => {
    await tab.bringToRest(REST);
    const { states: own, ...facts } = await attachment.factsForSearch();
    const [layout] = statesToRun(own, { ...options, skip: [], themes: [] }) as [RunState];
    const states = statesToSearch(layout, statesToRun(own, options), own);
    const isOrdinary = Object.entries(states[0].emulation).every(
      ([name, value]) => Reflect.get(environment, name) === value,
    );
    const asLoaded = isOrdinary ? states[0] : { ...states[0], emulation: options.emulation };
    return {
      ...facts,
      states,
      loaded: { state: asLoaded, size: options.viewport, isFresh: true },
    };
  });
}

export async function auditPage(
  turn: Turn,
  { options, shared, baseline, onFound }: AuditContext,
): Promise<Audited> {
  const { run, address, label, isForeign } = turn;
  const { widths, ignore, open, timeout, skip, quiet, textSize } = options;
  const searchOptions: SearchOptions = {
    ...{ widths, ignore, timeout, shared, sound: new Set() },
    opens: open ? 'all' : 'nothing',
    open: open ?? [],
    triesTheme: (state) => !skip.some((pattern) => fits(`${state.label}`, pattern)),
    onlyLinks: isForeign,
    areKnown: baseline && ((parts) => baseline.areKnown(parts)),
    onProgress: canRewrite && !quiet && isAlone(turn) ? (text) => progress(`${label}, ${text}`) : undefined,
  };

  return run.inTab(address, async (tab) => {
    const visited = await turn.visit(tab);
    if (!visited.isWanted) return { ...visited, result: null };
    const facts = await factsOf(tab, visited.report, options);
    // What can be read at the usual text size is the evidence that larger text has broken it.
    if (textSize !== 100 && !isForeign)
      await run.inTab(
        address,
        (usual) =>
          new PageSearch(new SearchedTab(usual, visited), { ...facts, loaded: null }, searchOptions).learn(),
        run.usualRunner,
      );

    const searched = new SearchedTab(tab, visited);
    const search = new PageSearch(searched, facts, searchOptions);
    const result = await search.run();
    for (const found of result.found) {
      const { cause, start } = found;
      visited.positions.locate([
        ...(cause ? [cause] : []),
        ...(start?.sides ?? []),
        ...(start?.rule ? [start.rule] : []),
      ]);
      if (cause) locateCause(cause);
      await onFound(found, search.viewer, tab);
    }
    await searched.end();
    return {
      ...visited,
      result,
      laterLinks: options.crawls ? result.links : [],
      unchecked: [...visited.unchecked, ...result.unchecked],
      remarks: [
        ...evaluatorRemarkOf(visited.report),
        ...visited.remarks,
        ...(result.unseen.length ? [`Not looked at: ${listOfNames(result.unseen, 3)}.`] : []),
        ...(result.widths[0] > widths[0]
          ? [`${label} asks for a width of ${result.widths[0]} px, and was searched from there.`]
          : []),
      ],
    };
  });
}
