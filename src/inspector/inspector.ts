import { isForcing } from '../emulation.ts';
import type {
  Excerpt,
  Explanation,
  InspectorHandle,
  Location,
  Report,
  Snapshot,
  SnapshotRequest,
} from '../protocol.ts';
import type { Evaluator } from '../runtime/evaluator.ts';
import { valueOfEntry } from './entries.ts';
import { detailOf, listingOf } from './listing.ts';
import { excerptOf } from './locations.ts';
import { Model } from './model.ts';
import { catchUp, isLoading, nextChange, settle } from './settle.ts';
import { readBuilds } from './source-maps/build.ts';
import { Forcing } from './source-maps/forcing.ts';
import { MapLibrary } from './source-maps/library.ts';

/** How long a snapshot waits for an event. Changes that have none, such as of `hover`, show after this at the latest. */
const SNAPSHOT_WAIT = 400;

/** Describes the page. It is loaded only when somebody asks, so that pages carry the evaluator alone. */
export class Inspector implements InspectorHandle {
  private readonly library: MapLibrary;
  private readonly forcing: Forcing;
  private readonly identity = Math.random().toString(36).slice(2);
  private current: { revision: number; model: Model } | null = null;
  private serial = 0;
  private forcedAt = -1;

  constructor(private readonly evaluator: Evaluator) {
    this.library = new MapLibrary(evaluator.shared.natives.fetch, () => evaluator.announce());
    this.forcing = new Forcing(evaluator);
    evaluator.observers.add(() => {
      // A model refers to every sheet, and an old one would keep removed sheets alive.
      if (this.current?.revision !== evaluator.revision) this.current = null;
      this.force();
    });
    this.force();
  }

  async ready(): Promise<void> {
    await this.read(isForcing(this.evaluator.environment.emulation));
  }

  async report(): Promise<Report> {
    await this.read(true);
    // A report is made afresh and not kept: the removal of a shadow host is no change that the evaluator hears of.
    const model = new Model(this.evaluator, this.library);
    const definitions = model.entries.map((entry) => ({
      ...entry.definition,
      value: valueOfEntry(entry, model.viewport.now),
    }));
    return {
      version: 1,
      url: document.URL,
      environment: model.environment(true),
      definitions,
      problems: model.problems,
      frames: [],
    };
  }

  async explain(query: string): Promise<Explanation> {
    await this.read(true);
    return new Model(this.evaluator, this.library).explain(query);
  }

  async snapshot({ stamp, selected, query, wait }: SnapshotRequest): Promise<Snapshot> {
    const { evaluator } = this;
    if (wait && this.upToDate() && stamp?.startsWith(this.stamp()))
      await nextChange(evaluator, SNAPSHOT_WAIT, true);
    catchUp(evaluator);
    const reading =
      this.library.load(evaluator.allSheets()).length > 0 ||
      document.readyState === 'loading' ||
      isLoading(evaluator);
    this.force();
    const model = this.model();
    const now = `${this.stamp()}${reading}`;
    return {
      stamp: now,
      listing: now === stamp ? null : listingOf(model, { late: evaluator.late, reading }),
      values: model.entries.map((entry) => valueOfEntry(entry, model.viewport.now)),
      viewport: { width: innerWidth, height: innerHeight },
      detail: selected === null ? null : detailOf(model, selected),
      trial: query.trim() ? model.explain(query) : null,
    };
  }

  excerpt(location: Location): Excerpt | null {
    const { page, builds } = this.model();
    const source = builds
      .flatMap(({ sources }) => sources)
      .find(({ url }) => url === location.url && !location.sheet);
    const sheet = [...page.sheets.values()].find(
      ({ place }) => place.url === location.url && place.sheet === location.sheet,
    );
    const holder = source?.original ?? sheet?.sheet.content?.source;
    return holder ? excerptOf(holder, location) : null;
  }

  private stamp(): string {
    return `${this.identity} ${this.serial} `;
  }

  private upToDate(): Model | null {
    const { current } = this;
    return current?.revision === this.evaluator.revision && !current.model.viewport.outdated
      ? current.model
      : null;
  }

  private model(): Model {
    const known = this.upToDate();
    if (known) return known;
    const model = new Model(this.evaluator, this.library);
    this.current = { revision: this.evaluator.revision, model };
    this.serial++;
    return model;
  }

  private async read(withMaps: boolean): Promise<void> {
    const { evaluator } = this;
    await settle(evaluator);
    if (withMaps) await Promise.all(this.library.load(evaluator.allSheets()));
    this.force();
    // Forcing a rule in a sheet from another origin has to wait for the sheet's twin.
    if (!isLoading(evaluator)) return;
    await settle(evaluator);
    this.force();
  }

  private force(): void {
    const { evaluator, library } = this;
    const isForced = isForcing(evaluator.environment.emulation);
    if (evaluator.revision === this.forcedAt || (!isForced && this.forcing.isIdle)) return;
    this.forcedAt = evaluator.revision;
    const sheets = isForced ? evaluator.allSheets() : [];
    library.load(sheets);
    this.forcing.apply(readBuilds(sheets, library, evaluator.environment, evaluator.environment.emulation));
  }
}
