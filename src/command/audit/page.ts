// The audit of one page, in each of its states.
import { SearchEnded } from '../../layout/search/resizable.ts';
import { type Found, Search } from '../../layout/search/search.ts';
import { statesToSearch, type WithSearch } from '../../layout/search/states.ts';
import { fileNameOf, listOfNames } from '../../report/phrases.ts';
import { problemOf } from '../../report/problem-of.ts';
import type { Problem } from '../../report/report.ts';
import { causeOf } from '../command-error.ts';
import type { Turn } from '../each-target.ts';
import type { AuditOptions } from '../options.ts';
import { canRewrite, progress } from '../output/terminal.ts';
import { type RunState, statesToRun } from '../states.ts';
import { type Tab, TimeoutError } from '../tab/tab.ts';
import { evaluatorRemarkOf, type Visit } from '../visit.ts';
import { ResizableTab } from './resizable-tab.ts';

/** The search of one state ends after this share of `--timeout`, so that what it has found is kept. */
const SHARE_OF_TIMEOUT = 0.85;

type AuditedState = WithSearch<RunState>;

export interface Audited extends Visit {
  /** How many states were searched besides the ordinary one. */
  otherStates: number;
}

/** `onFound` gets each problem with a tab for its state, and a time-out of its own. */
export async function auditPage(
  turn: Turn,
  options: AuditOptions,
  onFound: (found: Found, tab: ResizableTab) => Promise<void>,
): Promise<Audited> {
  const { run, address } = turn;
  const say = (text: string): void => void (options.quiet || progress(text));
  let [done, total] = [0, 0];
  const problems: Problem[] = [];

  const { visited, search, takeStates } = await run.inTab(address, async (firstTab) => {
    const visited = await turn.visit(firstTab);
    const [own, boundaries] = await firstTab.run(
      async (_, attachment) => [await attachment.media.states(), await attachment.boundaries()] as const,
    );
    const onProgress = canRewrite
      ? (text: string): void => say(`[${done}/${total}] ${turn.label}, ${text}`)
      : undefined;
    const searchOptions = {
      widths: options.widths,
      ignore: options.ignore,
      boundaries,
      deadline: 0,
      onProgress,
    };
    const search = new Search(searchOptions);
    const [layout] = statesToRun(own, { ...options, skip: [], themes: [] }) as [RunState];
    const states = visited.isDetour
      ? []
      : statesToSearch(layout, statesToRun(own, options), own, search.leftOut);
    total = states.length;

    const inState = (
      tab: Tab,
      state: AuditedState,
      work: (resizable: ResizableTab) => Promise<void>,
    ): Promise<void> =>
      tab.run((page, attachment) => {
        searchOptions.deadline = Date.now() + options.timeout * SHARE_OF_TIMEOUT;
        return work(new ResizableTab(tab, page, attachment, state, visited));
      });
    const [ordinary] = states;
    if (ordinary && options.textSize !== 100) {
      const learn = (tab: Tab): Promise<void> =>
        inState(tab, ordinary, (resizable) =>
          search
            .learn(resizable, ordinary.searched)
            .catch((error) => (error instanceof SearchEnded ? undefined : Promise.reject(error))),
        );
      await run.inTab(address, learn, run.usualRunner);
    }

    /** Takes states until none is left, or one has failed: that may have left the tab stuck. */
    const takeStates = async (tab: Tab): Promise<void> => {
      for (let state = states[done]; state; state = states[done]) {
        const { searched } = state;
        const name = searched.label ?? `${options.widths.join(' to ')} px`;
        say(`[${++done}/${total}] ${name}`);
        try {
          const before = search.found.length;
          await inState(tab, state, async (resizable) => {
            await search.search(resizable, searched);
            await visited.positions.translateProblems(
              resizable.page,
              search.found.slice(before).map(({ problem }) => problem),
            );
            const sheets = listOfNames([...resizable.missing].map(fileNameOf), 3);
            if (sheets)
              problems.push(
                problemOf('unreadable-sheet', `In the search of ${name}, ${sheets} did not load.`),
              );
          });
          for (const found of search.found.slice(before))
            await inState(tab, state, (resizable) => onFound(found, resizable));
        } catch (error) {
          if (error instanceof TimeoutError)
            search.leftOut.add(`the search of ${name} ${causeOf(error).replace(/\. Raise.*/, '')}`);
          else visited.failures.push(`the search of ${name} failed: ${causeOf(error)}`);
          return;
        }
      }
    };
    await takeStates(firstTab);
    return { visited, search, takeStates };
  });
  while (done < total) await run.inTab(address, takeStates);

  const { report } = visited;
  const leftOut = [...search.leftOut];
  // Visitors get the rules of a page that ships the runtime script.
  const own = report.problems.filter(({ shipsRuntime }) => options.hasFailOn || !shipsRuntime);
  const limits = leftOut.map((clause) => problemOf('limit', `The search is not whole: ${clause}.`));
  report.problems = [...search.found.map(({ problem }) => problem), ...own, ...problems, ...limits];
  const unseen = [...search.unseen];
  return {
    ...visited,
    report: Object.assign(report, { unchecked: [...leftOut, ...unseen] }),
    otherStates: Math.max(0, total - 1),
    remarks: [
      ...evaluatorRemarkOf(report),
      ...visited.remarks,
      ...(leftOut.length ? [`The search of ${turn.label} is not whole: ${leftOut.join('; ')}.`] : []),
      ...(unseen.length ? [`Not looked at: ${listOfNames(unseen, 3)}.`] : []),
    ],
  };
}
