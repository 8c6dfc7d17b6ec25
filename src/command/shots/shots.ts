// The `shots` command: a picture of each state of each target, and a page that shows them all.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { EVALUATOR } from '../../automation/attach/scripts.ts';
import { plural } from '../../report/phrases.ts';
import type { Problem } from '../../report/report.ts';
import { CommandError, causeOf } from '../command-error.ts';
import { eachTarget, type Turn } from '../each-target.ts';
import type { ShotsOptions } from '../options.ts';
import { Folder, INDEX } from '../output/folder.ts';
import { formatReport } from '../output/format.ts';
import { paint, progress, safe } from '../output/terminal.ts';
import { isAlone } from '../pages/pool.ts';
import { type RunState, statesToRun } from '../states.ts';
import type { BrowserTab } from '../tab/tab.ts';
import { evaluatorRemarkOf, type Visit } from '../visit.ts';
import { capture } from './capture.ts';
import { contactSheetOf, type Section, type Shot } from './contact-sheet.ts';
import { CONTAINERS, MAX_STATES, problemIn, tooManyStates, type Warning, warningsOf } from './warnings.ts';

const HAS_CONTAINERS = `${EVALUATOR}.view.trees().some(({ sheets }) =>
  sheets.some(({ content }) => /@container[^{;]*(?:width|size)/i.test(content?.source.text ?? '')))`;

/** A further tab pays for its start only if it gets this many states. */
const STATES_FOR_A_TAB = 4;

/** What became of one state. */
interface Outcome {
  shot: Shot;
  warnings: Warning[];
  failure?: string;
}

/** The layouts can be so many that they would leave no room for dark or print. */
function withinLimit(states: RunState[]): RunState[] {
  const layouts = states.filter(({ kind }) => kind === 'layout');
  const variants = states.filter(({ kind }) => kind !== 'layout');
  const kept = layouts.slice(0, Math.max(MAX_STATES / 2, MAX_STATES - variants.length));
  return [...kept, ...variants].slice(0, MAX_STATES);
}

/** Takes the pictures of one target, in as many tabs as pay. A state that fails spares the rest. */
class Series {
  readonly outcomes: Outcome[] = [];
  readonly #turn: Turn;
  readonly #folder: Folder;
  readonly #states: RunState[];
  readonly #visited: Visit;
  #next = 0;

  constructor(turn: Turn, folder: Folder, states: RunState[], visited: Visit) {
    this.#turn = turn;
    this.#folder = folder;
    this.#states = states;
    this.#visited = visited;
  }

  /** Takes states until none is left, or one has failed: that may have left the tab stuck. */
  async takeIn(tab: BrowserTab): Promise<void> {
    const { prefix, run } = this.#turn;
    const { first, failedSheets } = this.#visited;
    while (this.#next < this.#states.length) {
      const index = this.#next++;
      const given = this.#states[index] as RunState;
      const { isChanged: _, ...state } = given;
      // Among several pages, the progress is that of the pages.
      if (!run.options.quiet && isAlone(this.#turn))
        progress(`[${index + 1}/${this.#states.length}] ${state.label}`);
      const name = `${prefix}${state.label}.png`;
      try {
        const picture = await capture(tab, given, first);
        if (picture.lacks) this.#visited.unchecked.push(`in the state ${state.label}, ${picture.lacks}`);
        await this.#folder.savePicture(name, picture.png);
        const warnings = warningsOf(picture, failedSheets);
        const notes = warnings.map(({ message }) => message);
        const hash = createHash('sha1').update(picture.png).digest('base64');
        const shot = {
          ...state,
          names: picture.names,
          picture: { name, hash, ...picture.size, outline: picture.outline },
          notes,
        };
        this.outcomes[index] = { shot, warnings };
      } catch (error) {
        const failure = causeOf(error);
        const shot = { ...state, picture: null, notes: [`No picture: ${failure}`] };
        this.outcomes[index] = { shot, warnings: [], failure };
        return tab.discard();
      }
    }
  }

  async takeInNewTabs(): Promise<void> {
    const { run, address } = this.#turn;
    while (this.#next < this.#states.length) await run.inTab(address, (tab) => this.takeIn(tab));
  }
}

async function shoot(
  turn: Turn,
  options: ShotsOptions,
  folder: Folder,
): Promise<Visit & { section?: Section }> {
  const { run, address, label } = turn;
  const { visited, series, count } = await run.inTab(address, async (tab) => {
    const visited = await turn.visit(tab);
    if (!visited.isWanted) return { visited, series: null, count: 0 };
    const [own, hasContainers] = await tab.run(
      async (page, { media }) => [await media.states(), await page.evaluate(HAS_CONTAINERS)] as const,
    );
    if (hasContainers && !options.widths.length) visited.report.problems.push(CONTAINERS);
    const states = statesToRun(own, options, options.widths);
    if (!states.length)
      throw new CommandError(
        `--skip leaves no state. The page has: ${own.map((state) => state.label).join(', ')}.`,
      );
    const series = new Series(turn, folder, withinLimit(states), visited);
    const worthwhile = Math.min(turn.spareJobs(), Math.floor(states.length / STATES_FOR_A_TAB) - 1);
    const others = Array.from({ length: worthwhile }, () => series.takeInNewTabs());
    await Promise.all([series.takeIn(tab), ...others]);
    return { visited, series, count: states.length };
  });
  if (!series) return visited;
  await series.takeInNewTabs();

  const { report, failures } = visited;
  const { outcomes } = series;
  const problems: Problem[] = count > MAX_STATES ? [tooManyStates(count)] : [];
  for (const { shot, warnings, failure } of outcomes) {
    problems.push(...warnings.map((warning) => problemIn(shot.label, warning)));
    if (failure) failures.push(`the state ${shot.label} has no picture: ${failure}`);
  }
  const notes = report.problems.filter((each) => each.code === 'redirected' || each === CONTAINERS);
  const section = {
    title: label,
    remarks: notes.map(({ message }) => message),
    shots: outcomes.map(({ shot }) => shot),
  };
  const states = outcomes.map(({ shot: { picture, notes: _, ...state }, failure }) => ({
    ...state,
    file: picture && join(folder.path, picture.name),
    ...(failure && { error: failure }),
  }));
  return {
    ...visited,
    section,
    remarks: [...evaluatorRemarkOf(report), ...visited.remarks],
    report: Object.assign(report, { problems: [...report.problems, ...problems], states }),
  };
}

/** Returns the exit code. */
export async function shots(args: string[], options: ShotsOptions): Promise<number> {
  const folder = new Folder(options.out, 'shots');
  await folder.check();
  const sections: Section[] = [];
  const remarks = new Set<string>();
  return eachTarget(
    args,
    { ...options, needsContent: 'unless-static' },
    {
      visit: (turn) => shoot(turn, options, folder),
      format(shown, whole, { section }) {
        if (section) sections.push(section);
        for (const remark of evaluatorRemarkOf(whole)) remarks.add(remark);
        return formatReport(shown, options, paint);
      },
      async save({ remarksOnRun, unchecked, isComplete }) {
        const count = sections.flatMap(({ shots }) => shots).filter(({ picture }) => picture).length;
        // A server that is down must not cost the pictures of the last run.
        if (!count) return [];
        const incomplete = isComplete ? [] : ['Incomplete: not all was pictured.', ...unchecked];
        await folder.saveIndex(
          contactSheetOf(sections, [...incomplete, ...remarks, ...remarksOnRun]),
          isComplete,
        );
        const line = `Saved ${plural(count, 'picture')}. Open ${safe(join(folder.path, INDEX))} to see them.`;
        return options.quiet ? [] : [line];
      },
    },
  );
}
