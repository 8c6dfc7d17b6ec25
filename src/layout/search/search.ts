// The search of one page, for the command, `attach` and Find problems alike: which views, and in which order.

import { listOfNames, plural } from '../../report/phrases.ts';
import { problemOf } from '../../report/problem-of.ts';
import type { Boundary, Problem } from '../../report/report.ts';
import type { StylesInUse } from '../../report/styles.ts';
import type { Found, Part } from '../problem/found.ts';
import { idOf } from '../problem/identity.ts';
import { nameOfView } from '../problem/wording.ts';
import type { Link, Opener } from '../sample.ts';
import { explainAll } from './explain-all.ts';
import {
  lostNavigationIn,
  MAX_OPENERS,
  type OpenerContext,
  open,
  type Sighting,
  sightingsIn,
} from './openers.ts';
import { type OpenedResult, Shared } from './shared.ts';
import { mayMatter, themedState } from './states.ts';
import { type Span, Sweep } from './sweep.ts';
import { SearchEnded, type SearchState, type Tab, type View } from './tab.ts';
import { type Searched, type ViewContext, ViewSearch } from './view-search.ts';
import { type Loaded, Viewer } from './viewer.ts';
import { firstWidths, MAX_BOUNDARIES, SHORT_WINDOWS, thinned } from './widths.ts';

const MAX_STATES = 30;
const MAX_OPENED_LAYOUTS = 6;
/** Another state is tried at these widths, and at its own. */
const PROBES = [360, 800];

const MISSING_VIEWPORT =
  'The page has no viewport <meta>, so a phone lays it out at 980 px and shows it tiny. Add <meta name="viewport" content="width=device-width"> to its head.';

/** What is known of the page before the search. */
export interface PageFacts {
  /** The ordinary state first. */
  states: [SearchState, ...SearchState[]];
  boundaries: Boundary[];
  styles: StylesInUse;
  loaded: Loaded | null;
}

export interface SearchOptions {
  widths: [from: number, to: number];
  ignore: readonly string[];
  /** `styles` opens only what takes no script: `<details>`, and what a rule shows on hover or with a checkbox. */
  opens: 'all' | 'styles' | 'nothing';
  /** Selectors of more controls to press. */
  open: readonly string[];
  /** Whether to try a dark theme that the sheets key on the root element. */
  triesTheme(state: SearchState): boolean;
  /** For each view, in milliseconds. It is there to end a search that hangs. */
  timeout: number;
  /** Only looks for links, as on a page of another shard. */
  onlyLinks?: boolean;
  shared?: Shared;
  /** What an earlier search has shown to be sound. It gets what this one shows. */
  sound?: Set<number>;
  /** Tells for each finding of the page whether a baseline has it. Those are not explained. */
  areKnown?(parts: Part[]): boolean[];
  onProgress?(text: string): void;
  signal?: AbortSignal;
}

export interface PageResult {
  found: Found[];
  /** The problems that are of the whole page, and have no widths. */
  problems: Problem[];
  /** All that was to be looked at and was not, each as a clause with its reason. */
  unchecked: string[];
  /** What is left out by design: frames of other origins, and controls that may not be pressed. */
  unseen: string[];
  /** Sentences on what could not be judged. */
  undecided: string[];
  /** The ids of all that is wrong at all, also what is too slight to report. */
  traces: Set<string>;
  /** Those that opening has revealed. */
  links: Link[];
  /** The widths that were searched, and how many other states and opened controls. */
  widths: [from: number, to: number];
  states: number;
  opened: number;
}

export class PageSearch {
  readonly viewer: Viewer;
  readonly #result: PageResult;
  readonly #facts: PageFacts;
  readonly #options: SearchOptions;
  #context!: ViewContext;
  #views!: ViewSearch;

  constructor(tab: Tab, facts: PageFacts, options: SearchOptions) {
    this.viewer = new Viewer(tab, options, facts.loaded);
    this.#facts = facts;
    this.#options = options;
    const lists = { found: [], problems: [], unchecked: [], unseen: [], undecided: [], links: [] };
    this.#result = { ...lists, traces: new Set(), widths: options.widths, states: 0, opened: 0 };
  }

  async run(): Promise<PageResult> {
    const [result, { states, loaded }, { onlyLinks = false, areKnown }] = [
      this.#result,
      this.#facts,
      this.#options,
    ];
    const ordinary: View = { state: states[0], height: null, opened: [] };
    try {
      const others = await this.#prepare();
      const first = await this.#views.searchOrdinary(
        ordinary,
        loaded?.isFresh ? loaded.size.width : null,
        onlyLinks,
      );
      const all: OpenedResult['views'] = [{ view: ordinary, spans: first.spans }];
      if (first.isFinished) {
        const opened = await this.#searchOpened(ordinary, first);
        if (!onlyLinks) all.push(...(await this.#searchHeights(ordinary)), ...opened);
        if (!onlyLinks) all.push(...(await this.#searchStates(others)));
      } else result.unchecked.push('its short windows, its other states and what it opens were not tried');
      await explainAll(all, result.found, {
        views: this.#views,
        boundaries: this.#facts.boundaries,
        areKnown,
      });
      this.viewer.renewDeadline();
      if (!this.viewer.tab.load) await this.viewer.close();
    } catch (error) {
      if (!(error instanceof SearchEnded)) throw error;
      result.unchecked.push(error.message);
    }
    const unique = (texts: string[]): string[] => [...new Set(texts)];
    return {
      ...result,
      unchecked: unique([...this.viewer.unchecked, ...result.unchecked]),
      unseen: unique(result.unseen),
      undecided: unique(result.undecided).slice(0, 50),
    };
  }

  /** Only notes what can be read, as evidence for a later search. */
  async learn(): Promise<void> {
    const view = { state: this.#facts.states[0], height: null, opened: [] };
    try {
      await this.#prepare();
      const sweep = new Sweep(view, this.#context);
      for (const width of thinned(firstWidths(this.#result.widths, this.#context.boundaries), 12).concat(
        this.#result.widths[1],
      ))
        await sweep.look(width);
    } catch (error) {
      if (!(error instanceof SearchEnded)) throw error;
    }
  }

  /** Finds out what the page needs, and gives the other states that are worth a search. */
  async #prepare(): Promise<SearchState[]> {
    const [result, { states, boundaries, styles }, options, { viewer }] = [
      this.#result,
      this.#facts,
      this.#options,
      this,
    ];
    viewer.renewDeadline();
    if (!this.#facts.loaded)
      await viewer.arrive({ state: states[0], height: null, opened: [] }, options.widths[0]);
    const traits = await viewer.ask('traits', styles.themes);
    viewer.scripts = traits.scripts;
    viewer.followsSize = traits.followsSize;
    if (traits.viewport === null) result.problems.push(problemOf('missing-viewport', MISSING_VIEWPORT));
    // A phone lays such a page out at that width, and shows it smaller.
    const [from, to] = options.widths;
    result.widths = [
      typeof traits.viewport === 'number' ? Math.min(Math.max(from, traits.viewport), to) : from,
      to,
    ];
    const inRange = styles.boundaries.filter((width) => width > result.widths[0] && width <= to);
    if (inRange.length > MAX_BOUNDARIES)
      result.unchecked.push(
        `${inRange.length - MAX_BOUNDARIES} of the page's ${inRange.length} breakpoints were not tried, since the limit is ${MAX_BOUNDARIES}`,
      );
    this.#context = {
      viewer,
      widths: result.widths,
      sound: options.sound ?? new Set(),
      soundWhenOpened: new Set(),
      boundaries: thinned(inRange, MAX_BOUNDARIES),
      survey: { toggles: styles.toggles, open: options.open },
      shared: options.shared ?? new Shared(),
      sheets: `${traits.sheets} ${boundaries.length}`,
      before(view, width) {
        options.onProgress?.([nameOfView(view), `${width} px`].filter(Boolean).join(', '));
        return { withSlight: !!options.areKnown };
      },
      after({ unseen, undecided, isCutShort, slight, findings }) {
        result.unseen.push(...unseen.filter((each) => !result.unseen.includes(each)));
        result.undecided.push(...undecided.filter((each) => !result.undecided.includes(each)));
        if (isCutShort) viewer.unchecked.add('it has more elements than can be looked at');
        for (const each of options.areKnown
          ? [...slight, ...findings.filter(({ isTransparent }) => !isTransparent)]
          : [])
          result.traces.add(idOf(each));
      },
      leaveOut: (view, clause) =>
        result.unchecked.push([nameOfView(view), clause].filter(Boolean).join(', ')),
    };
    this.#views = new ViewSearch(this.#context);

    const [ordinary, ...given] = states;
    const themed =
      traits.theme && !given.some(({ theme }) => theme) ? [themedState(ordinary, traits.theme)] : [];
    const others = [
      ...given.filter((state) => mayMatter(state, styles)),
      ...themed.filter(options.triesTheme),
    ];
    const dropped = others.splice(MAX_STATES).map(({ label }) => `${label}`);
    if (dropped.length)
      result.unchecked.push(
        `the states ${listOfNames(dropped, 3)} were not tried, since the limit is ${MAX_STATES}`,
      );
    result.states = others.length;
    return others;
  }

  #withinRange(widths: number[]): number[] {
    const [from, to] = this.#result.widths;
    return [...new Set(widths.map((width) => Math.min(Math.max(width, from), to)))].sort((a, b) => a - b);
  }

  /** Many pages turn their dark theme on by themselves where the visitor prefers one. It is then not searched again. */
  async #searchStates(states: SearchState[]): Promise<OpenedResult['views']> {
    const all: OpenedResult['views'] = [];
    const themed = states.find(({ theme }) => theme);
    let hasSeenTheme = false;
    for (const state of states) {
      if (state === themed && hasSeenTheme) {
        this.#result.states--;
        continue;
      }
      all.push(await this.#searchState(state));
      if (themed?.theme && !state.theme && state.changes['prefers-color-scheme'] === 'dark')
        hasSeenTheme ||=
          !!this.#views.searched.at(-1)?.isFinished && (await this.viewer.ask('hasTheme', themed.theme));
    }
    return all;
  }

  async #searchState(state: SearchState): Promise<{ view: View; spans: Span[] }> {
    const view = { state, height: null, opened: [] };
    const { width } = state.viewport;
    const probes = state.hasOwnSize
      ? [width]
      : this.#withinRange([...PROBES.filter((each) => Math.abs(each - width) > 60), width]);
    return { view, spans: (await this.#views.searchOther(view, probes, !!state.hasOwnSize)).spans };
  }

  async #searchHeights(around: View): Promise<OpenedResult['views']> {
    const [from, to] = this.#result.widths;
    const all: OpenedResult['views'] = [];
    for (const { width, height } of SHORT_WINDOWS.filter((each) => each.width >= from && each.width <= to)) {
      const view = { ...around, height };
      all.push({ view, spans: (await this.#views.searchOther(view, [width], true)).spans });
    }
    return all;
  }

  async #searchOpened(ordinary: View, { surveys }: Searched): Promise<OpenedResult['views']> {
    const [result, { opens, onlyLinks = false }, { viewer }] = [this.#result, this.#options, this];
    if (opens === 'nothing') return [];
    const mayPress = ({ how }: Opener): boolean => opens === 'all' || how !== 'click';
    const context: OpenerContext = {
      mayPress,
      search: async (view, widths) => {
        const [narrowest = 0, widest = 0] = [widths[0], widths.at(-1)];
        // Each layout between the two is tried where it has least room.
        const between = this.#context.boundaries.filter((each) => each > narrowest && each < widest);
        const more = onlyLinks ? [] : thinned(between, MAX_OPENED_LAYOUTS);
        const probes = this.#withinRange([...widths, ...more]);
        const { spans, surveys } = await this.#views.searchOther(view, probes, false, onlyLinks);
        const { links = [], dependsOnHeight } = viewer.pressed.get(view.opened.at(-1) as Opener) ?? {};
        const short =
          dependsOnHeight && !onlyLinks && narrowest <= 800 ? await this.#searchHeights(view) : [];
        return { surveys, links: [...links], views: [...(surveys.size ? [{ view, spans }] : []), ...short] };
      },
    };
    const all = sightingsIn(surveys);
    const sightings = all.filter(({ opener }) => mayPress(opener));
    const labelsOf = (some: Sighting[]): string =>
      listOfNames(
        some.map(({ opener }) => `"${opener.label}"`),
        3,
      );
    const unpressed = all.filter((each) => !sightings.includes(each));
    if (unpressed.length)
      result.unseen.push(
        `what ${labelsOf(unpressed)} ${unpressed.length > 1 ? 'open' : 'opens'}, since a press could change your data`,
      );
    const dropped = sightings.splice(MAX_OPENERS);
    if (dropped.length)
      result.unchecked.push(
        `${plural(dropped.length, 'control')} were not pressed, since the limit is ${MAX_OPENERS}: ${labelsOf(dropped)}`,
      );

    const results: OpenedResult[] = [];
    for (const sighting of sightings)
      results.push(await this.#openOnce(sighting, () => open(ordinary, sighting, context)));
    if (viewer.cannotPress)
      result.unchecked.push(`not all controls were pressed, since ${viewer.cannotPress}`);
    else if (opens === 'all') result.problems.push(...lostNavigationIn(surveys, results));
    result.links = [
      ...new Map(results.flatMap(({ links }) => links).map((link) => [JSON.stringify(link), link])).values(),
    ];
    // The views of another page's search have that page's state.
    const views = results
      .flatMap((each) => each.views)
      .map(({ view, spans }) => ({ view: { ...view, state: ordinary.state }, spans }));
    result.opened = views.filter(({ view }) => !view.height).length;
    return views;
  }

  /** Takes the result of another page that has the very same control, if that can't depend on the rest of the page. */
  async #openOnce({ opener, widths }: Sighting, work: () => Promise<OpenedResult>): Promise<OpenedResult> {
    const { shared, sheets } = this.#context;
    const key = `${sheets} ${opener.signature} ${opener.selector} ${widths.length} ${this.#options.onlyLinks}`;
    const known = opener.signature ? await shared.opened.get(key) : null;
    if (known) return known;
    const [opening, before] = [work(), this.#result.unchecked.length];
    const isOwnMatter = ({ finding: { code } }: Span): boolean => code === 'overlap' || code === 'overflow';
    const toShare = (result: OpenedResult): OpenedResult | null =>
      this.#result.unchecked.length > before || result.views.some(({ spans }) => spans.some(isOwnMatter))
        ? null
        : result;
    if (known === undefined)
      shared.opened.set(
        key,
        opening.then(toShare, () => null),
      );
    return opening;
  }
}
