import { boundariesIn, breakpointsOf, namesTrueIn } from '../analysis/breakpoints.ts';
import { valueOfEntry } from '../analysis/entries.ts';
import { statesOf } from '../analysis/page-states/states.ts';
import { isForcing } from '../features/emulation.ts';
import { excerptOf } from '../query/excerpt.ts';
import type { InspectorHandle } from '../report/handle.ts';
import { listOfNames } from '../report/phrases.ts';
import type {
  Boundary,
  Breakpoint,
  Explanation,
  Location,
  Problem,
  Report,
  State,
  TokenFile,
} from '../report/report.ts';
import type {
  Cure,
  ElementReport,
  Excerpt,
  Listing,
  MatchedElements,
  Sizes,
  Snapshot,
  SnapshotRequest,
} from '../report/snapshot.ts';
import type { MatchedRule, StylesInUse } from '../report/styles.ts';
import { builtIn } from '../runtime/built-in.ts';
import type { PageView } from '../runtime/view.ts';
import { Builds } from './builds.ts';
import { followsColourScheme } from './colour-scheme.ts';
import { cureOfRow } from './cures.ts';
import { reportOn } from './elements/element-report.ts';
import { ElementList, nameOfElement } from './elements/matched-elements.ts';
import { matchedRulesOf } from './elements/matched-rules.ts';
import { Outline } from './elements/outline.ts';
import { stylesInUse } from './elements/styles-in-use.ts';
import { forcer, sheetsIn } from './forcing.ts';
import { Label } from './label.ts';
import { layoutProblemsOf } from './layout-problems/all.ts';
import { LaterProblems } from './layout-problems/later.ts';
import { detailOf, listingOf } from './listing.ts';
import { createModel, type Model } from './model.ts';
import { viewportOf } from './page.ts';
import { isLoading, nextChange, nextPaint, runsCallbacks, settle } from './settle.ts';

/** How long a snapshot waits for an event. Changes that have none, such as of `hover`, show after this at the latest. */
const SNAPSHOT_WAIT = 400;
const PAINT_WAIT = 100;
/** A busy machine paints late, and a frame that is out of view never does. */
const PAINT_LIMIT = 1000;
const MAX_LABELLED = 12;

const withProblems = (listing: Listing, more: Problem[]): Listing => ({
  ...listing,
  problems: [...listing.problems, ...more],
});

/** Describes the page. It is loaded only when somebody asks, so that pages carry the evaluator alone. */
export class Inspector implements InspectorHandle {
  readonly #view: PageView;
  readonly #builds: Builds;
  readonly #force: () => void;
  readonly #label: Label;
  readonly #elements = new ElementList();
  readonly #later = new LaterProblems(
    (work, delay) => this.#view.natives.setTimeout(work, delay),
    () => this.#upToDate(),
  );
  readonly #outline = new Outline();
  readonly #identity = Math.random().toString(36).slice(2);
  #current: Model | null = null;
  #serial = 0;
  #selections: (WeakRef<Node> | null)[] = [];

  constructor(view: PageView, wantsLabel: () => boolean) {
    this.#view = view;
    this.#label = new Label(view, () => (wantsLabel() ? this.#labelText() : null));
    this.#builds = new Builds(view.natives.fetch, () => view.announce());
    this.#force = forcer(view, this.#builds);
    view.onChange(() => {
      // A model refers to every sheet, and an old one would keep removed sheets alive.
      if (this.#current?.revision !== view.revision()) this.#current = null;
      this.#force();
    });
    this.#force();
  }

  useTokens(client: string, files: TokenFile[]): void {
    this.#builds.useTokens(client, files);
    this.#force();
  }

  async ready(): Promise<void> {
    await this.#read(isForcing(this.#view.emulation()));
  }

  async painted(): Promise<void> {
    if (runsCallbacks(this.#view))
      await nextPaint(this.#view, window === top && !document.hidden ? PAINT_LIMIT : PAINT_WAIT);
  }

  async report(): Promise<Report> {
    const model = await this.#afresh();
    const report = model.analysis.report();
    return { ...report, problems: [...report.problems, ...layoutProblemsOf(model)] };
  }

  async explain(query: string): Promise<Explanation> {
    const { analysis, viewport } = await this.#afresh();
    return analysis.explain(query, viewport.now);
  }

  async breakpoints(): Promise<Breakpoint[]> {
    const { analysis, viewport } = await this.#afresh();
    return breakpointsOf(analysis, viewportOf(this.#view), viewport);
  }

  async boundaries(): Promise<Boundary[]> {
    await this.#read(true);
    const { analysis, viewport } = this.#model();
    return boundariesIn(analysis, viewport);
  }

  async stylesInUse(): Promise<StylesInUse> {
    await this.#read(true);
    return stylesInUse(this.#model());
  }

  rulesOn(element: Element): MatchedRule[] {
    return matchedRulesOf(element, this.#model(), this.#view);
  }

  async states(): Promise<State[]> {
    const { analysis, viewport, page } = await this.#afresh();
    return statesOf(analysis, viewport, followsColourScheme(page) ? ['(prefers-color-scheme: dark)'] : []);
  }

  async snapshot({ stamp, selected, query, wait }: SnapshotRequest): Promise<Snapshot> {
    const view = this.#view;
    if (wait && this.#upToDate() && stamp?.startsWith(this.#stamp()))
      await nextChange(view, SNAPSHOT_WAIT, true);
    // A new model of a large page takes several frames to make, and the page has a change to show first.
    if (wait && !this.#upToDate()) await nextPaint(view, PAINT_WAIT);
    const reading = this.#catchUp();
    const model = this.#model();
    this.#label.update();
    const { analysis, viewport, page } = model;
    const later = this.#later.of(model);
    const now = `${this.#stamp()}${reading} ${later.serial}`;
    const state = { late: view.late, reading, hasSourceMaps: this.#builds.hasSourceMaps(page) };
    return {
      stamp: now,
      listing: now === stamp ? null : withProblems(listingOf(model, view, state), later.problems),
      values: analysis.entries.map((entry) => valueOfEntry(entry, viewport.now)),
      queryValues: analysis.queries.map(({ resolved }) => viewport.now(resolved)),
      viewport: this.#sizes(),
      detail: selected === null ? null : detailOf(model, selected),
      trial: query.trim() ? analysis.explain(query, viewport.now) : null,
    };
  }

  excerpt(location: Location): Excerpt | null {
    const { page } = this.#model();
    const source = page.sheets.find(
      ({ place }) => place.url === location.url && place.sheet === location.sheet,
    )?.sheet.content?.source;
    return this.#builds.excerpt(location, page) ?? (source ? excerptOf(source, location) : null);
  }

  cure(id: string): Cure | null {
    return cureOfRow(this.#model(), id);
  }

  elementsOf(id: string): MatchedElements {
    return this.#elements.of(id, this.#model());
  }

  element(key: number): Element | null {
    const element = this.#elements.find(key);
    return element && builtIn(element, 'isConnected') ? element : null;
  }

  outline(key: number | null): null {
    this.#outline.show(this.#elements.find(key));
    return null;
  }

  reportOn(element: Element): ElementReport {
    const reading = this.#catchUp();
    return {
      element: nameOfElement(element),
      ...reportOn(element, this.#model()),
      viewport: this.#sizes(),
      isTop: window === top,
      reading,
    };
  }

  isNewSelection(latest: (Node | null)[] | null): boolean {
    if (!latest) return false;
    const before = this.#selections;
    this.#selections = latest.map((node) => node && new WeakRef(node));
    return latest.some((node, index) => node !== (before[index]?.deref() ?? null));
  }

  #sizes(): Sizes {
    return { ...viewportOf(this.#view), realWidth: innerWidth, realHeight: innerHeight };
  }

  #labelText(): string {
    const { analysis, viewport } = this.#model();
    const { width, realWidth } = this.#sizes();
    const names = listOfNames(namesTrueIn(analysis, viewport.now), MAX_LABELLED);
    return [`${width} px${width === realWidth ? '' : ' (emulated)'}`, names].filter(Boolean).join(' · ');
  }

  #stamp(): string {
    return `${this.#identity} ${this.#serial} `;
  }

  #upToDate(): Model | null {
    const current = this.#current;
    return current?.revision === this.#view.revision() && !current.viewport.outdated ? current : null;
  }

  #model(): Model {
    const known = this.#upToDate();
    if (known) return known;
    this.#current = createModel(this.#view, this.#builds);
    this.#serial++;
    return this.#current;
  }

  /** Takes in what is there now. Returns whether more is on its way. */
  #catchUp(): boolean {
    const view = this.#view;
    view.catchUp();
    const reading = this.#builds.load(sheetsIn(view)).length > 0 || isLoading(view);
    this.#force();
    return reading;
  }

  /** A model that is not kept: the removal of a shadow host is no change that the evaluator hears of. */
  async #afresh(): Promise<Model> {
    await this.#read(true);
    return createModel(this.#view, this.#builds);
  }

  async #read(withBuilds: boolean): Promise<void> {
    const view = this.#view;
    await settle(view);
    // Promise.all would call `then`, which the page may have replaced.
    if (withBuilds) for (const loading of this.#builds.load(sheetsIn(view))) await loading;
    this.#force();
    // Forcing a rule in a sheet from another origin has to wait for the sheet's readable copy.
    if (!view.isLoading()) return;
    await settle(view);
    this.#force();
  }
}
