import type { BuiltDefinition, SheetError } from '../../analysis/facts.ts';
import { excerptOf } from '../../query/excerpt.ts';
import type { Location } from '../../report/report.ts';
import type { ReadFailure, SheetText } from '../../report/sheet-result.ts';
import type { Excerpt } from '../../report/snapshot.ts';
import type { SheetView } from '../../runtime/view.ts';
import type { BuildReader, BuildsRead } from '../build-reader.ts';
import { marksDataIn } from '../marks/format.ts';
import { type PageSheet, startOf } from '../page-sheet.ts';
import { readBuilds } from './build.ts';
import { loadMap, mapUrlOf } from './load.ts';
import { type MappedSheet, mapRules } from './mapped-rules.ts';
import { fileReader, type ReadFile, withOmitted } from './omitted.ts';

type MapState = MappedSheet | (ReadFailure & { href: string });

/** What the sheets' source maps hold. Each is kept for as long as its sheet's text is. */
export class SourceMaps implements BuildReader {
  readonly #states = new WeakMap<SheetText, MapState | null>();
  readonly #pending = new WeakMap<SheetText, Promise<void>>();
  readonly #fetcher: typeof fetch;
  readonly #readFile: ReadFile;
  readonly #arrived: () => void;

  constructor(fetcher: typeof fetch, arrived: () => void) {
    this.#fetcher = fetcher;
    this.#readFile = fileReader(fetcher);
    this.#arrived = arrived;
  }

  load(sheets: SheetView[]): Promise<void>[] {
    return sheets.flatMap(({ content }) => {
      if (!content || this.#states.has(content.source)) return [];
      const { source } = content;
      const known = this.#pending.get(source);
      if (known) return known;
      const href = mapUrlOf(source);
      // Marks tell all that a map could.
      if (href === null || marksDataIn(source.text).length) {
        this.#states.set(source, null);
        return [];
      }
      const loading = loadMap(this.#fetcher, href, source.url)
        .then(async (loaded): Promise<MapState> => {
          if ('failure' in loaded) return { ...loaded, href };
          const compiledRules = mapRules(content, loaded);
          return { ...compiledRules, sources: await withOmitted(content, compiledRules, this.#readFile) };
        })
        .catch((): MapState => ({ failure: 'it is not a valid source map', kind: 'response', href }))
        .then((state) => {
          this.#states.set(source, state);
          this.#arrived();
        });
      this.#pending.set(source, loading);
      return loading;
    });
  }

  mayTell(sheet: SheetView): boolean {
    return !!this.#mappedOf({ sheet });
  }

  read(sheets: PageSheet[], known: ReadonlyMap<string, BuiltDefinition>): BuildsRead {
    const sheetErrors = sheets.flatMap((sheet): SheetError | [] => {
      const state = this.#stateOf(sheet);
      const location = startOf(sheet);
      if (state && 'failure' in state)
        return { kind: 'unreadable-map', failure: state, href: state.href, location };
      const isEmpty = state?.sources.length && state.sources.every(({ text }) => !text);
      return isEmpty ? { kind: 'empty-map', location } : [];
    });
    const mapped = sheets.flatMap((sheet) => {
      const compiledRules = this.#mappedOf(sheet);
      return compiledRules ? { sheet, ...compiledRules } : [];
    });
    return { builds: readBuilds(mapped, known), sheetErrors };
  }

  excerpt(location: Location, sheets: PageSheet[]): Excerpt | null {
    const source = sheets
      .flatMap((sheet) => this.#mappedOf(sheet)?.sources ?? [])
      .find(({ url }) => url === location.url && !location.sheet);
    return source ? excerptOf(source, location) : null;
  }

  #stateOf({ sheet }: Pick<PageSheet, 'sheet'>): MapState | null {
    return (sheet.content && this.#states.get(sheet.content.source)) ?? null;
  }

  #mappedOf(sheet: Pick<PageSheet, 'sheet'>): MappedSheet | null {
    const state = this.#stateOf(sheet);
    return state && 'compiledRules' in state ? state : null;
  }
}
