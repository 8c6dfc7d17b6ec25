// The `shots` command: a picture of each state of each target, and a page that shows them all.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Emulation } from '../../report/handle.ts';
import { plural } from '../../report/phrases.ts';
import type { Problem, State } from '../../report/report.ts';
import { isFirefox } from '../browser.ts';
import { causeOf } from '../command-error.ts';
import { eachTarget, type Turn } from '../each-target.ts';
import type { ShotsOptions } from '../options.ts';
import { progress, safe } from '../output/terminal.ts';
import { QUIET, Tab } from '../tab.ts';
import { type Visit, visit } from '../visit.ts';
import { type CaptureOptions, capture, findsClosedRoots } from './capture.ts';
import { contactSheetOf, type Section, type Shot } from './contact-sheet.ts';
import { Folder, INDEX } from './folder.ts';
import { MAX_STATES, problemIn, tooManyStates, type Warning, warningsOf } from './warnings.ts';

const MAX_TABS = 4;
/** A further tab pays for its start only if it gets this many states. */
const STATES_FOR_A_TAB = 4;

/** What became of one state. */
interface Outcome {
  shot: Shot;
  warnings: Warning[];
  failure?: string;
}

/** `--emulate` holds in every state, and can make two of them the same. */
function withEmulation(states: State[], emulation: Emulation): State[] {
  const distinct = new Map<string, State>();
  for (const state of states) {
    const merged = { ...state, emulation: { ...state.emulation, ...emulation } };
    const key = JSON.stringify([merged.viewport, Object.entries(merged.emulation).sort()]);
    if (!distinct.has(key)) distinct.set(key, merged);
  }
  return [...distinct.values()];
}

/** The layouts can be so many that they would leave no room for dark or print. */
function withinLimit(states: State[]): State[] {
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
  readonly #states: State[];
  readonly #options: CaptureOptions;
  #next = 0;

  constructor(turn: Turn, folder: Folder, states: State[], options: CaptureOptions) {
    this.#turn = turn;
    this.#folder = folder;
    this.#states = states;
    this.#options = options;
  }

  /** Takes states until none is left, or one has failed: that may have left the tab stuck. */
  async takeIn(tab: Tab): Promise<void> {
    const { number, options } = this.#turn;
    while (this.#next < this.#states.length) {
      const index = this.#next++;
      const state = this.#states[index] as State;
      if (!options.quiet) progress(`[${index + 1}/${this.#states.length}] ${state.label}`);
      const name = `${number ? `${number}-` : ''}${state.label}.png`;
      try {
        const picture = await capture(tab, state, this.#options);
        await this.#folder.savePicture(name, picture.png);
        const warnings = warningsOf(picture);
        const notes = warnings.map(({ message }) => message);
        const shot = { ...state, names: picture.names, picture: { name, ...picture.size }, notes };
        this.outcomes[index] = { shot, warnings };
      } catch (error) {
        const failure = causeOf(error);
        const shot = { ...state, picture: null, notes: [`No picture: ${failure}`] };
        this.outcomes[index] = { shot, warnings: [], failure };
        return;
      }
    }
  }

  async takeInNewTabs(): Promise<void> {
    const { runner, address, options } = this.#turn;
    while (this.#next < this.#states.length)
      await runner.inContext((context) => this.takeIn(new Tab(context, address, options)));
  }
}

async function shoot(turn: Turn, folder: Folder, sections: Section[]): Promise<Visit> {
  const { runner, address, options, label } = turn;
  const { visited, series, count } = await runner.inContext(async (context) => {
    const tab = new Tab(context, address, options);
    const visited = await visit(tab, options);
    const states = withEmulation(await tab.run((_, { media }) => media.states()), options.emulation);
    const series = new Series(turn, folder, withinLimit(states), {
      // If the page had all its styles at its first load event, each state waits only for what is on its way.
      moment: visited.styles === 'late' ? QUIET.moment : 0,
      timeout: options.timeout,
      hasClosedRoots: await tab.run(findsClosedRoots),
      asksNames: Object.keys(options.emulation).length > 0,
    });
    // In Firefox the tabs share a window, and only the one in front is painted.
    const worthwhile = Math.min(
      MAX_TABS,
      availableParallelism(),
      Math.floor(states.length / STATES_FOR_A_TAB),
    );
    const others = Array.from({ length: isFirefox(context.browser()) ? 0 : worthwhile - 1 }, () =>
      series.takeInNewTabs(),
    );
    await Promise.all([series.takeIn(tab), ...others]);
    return { visited, series, count: states.length };
  });
  await series.takeInNewTabs();

  const { report, failures } = visited;
  const { outcomes } = series;
  const problems: Problem[] = count > MAX_STATES ? [tooManyStates(count)] : [];
  for (const { shot, warnings, failure } of outcomes) {
    problems.push(...warnings.map((warning) => problemIn(shot.label, warning)));
    if (failure) failures.push(`the state ${shot.label} has no picture: ${failure}`);
  }
  sections.push({ title: label, shots: outcomes.map(({ shot }) => shot) });
  const states = outcomes.map(({ shot: { picture, notes: _, ...state }, failure }) => ({
    ...state,
    file: picture && join(folder.path, picture.name),
    ...(failure && { error: failure }),
  }));
  return {
    ...visited,
    report: Object.assign(report, { problems: [...report.problems, ...problems], states }),
  };
}

/** Returns the exit code. */
export async function shots(args: string[], options: ShotsOptions): Promise<number> {
  const folder = new Folder(options.out);
  await folder.check();
  const sections: Section[] = [];
  return eachTarget(args, options, {
    visit: (turn) => shoot(turn, folder, sections),
    async finish() {
      const count = sections.flatMap(({ shots }) => shots).filter(({ picture }) => picture).length;
      // A server that is down must not cost the pictures of the last run.
      if (!count) return [];
      await folder.saveIndex(contactSheetOf(sections));
      return [`Saved ${plural(count, 'picture')}. Open ${safe(join(folder.path, INDEX))} to see them.`];
    },
  });
}
