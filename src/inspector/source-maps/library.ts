import type { Failure } from '../../read/download.ts';
import type { SheetText } from '../../read/sheet-text.ts';
import type { Sheet } from '../../runtime/sheets/sheet.ts';
import { loadMap, mapUrlOf } from './load.ts';
import { fileReader, type ReadFile, withOmitted } from './omitted.ts';
import { type Ties, tieRules } from './ties.ts';

export type MapState = Ties | (Failure & { href: string });

/** The source maps that have been read. Each is kept for as long as its sheet's text is. */
export class MapLibrary {
  private readonly states = new WeakMap<SheetText, MapState | null>();
  private readonly pending = new WeakMap<SheetText, Promise<void>>();
  private readonly readFile: ReadFile;

  constructor(
    private readonly fetcher: typeof fetch,
    private readonly arrived: () => void,
  ) {
    this.readFile = fileReader(fetcher);
  }

  get(sheet: Sheet): MapState | null {
    return (sheet.content && this.states.get(sheet.content.source)) ?? null;
  }

  /** Starts on the maps of these sheets. Returns what there is to wait for. */
  load(sheets: Sheet[]): Promise<void>[] {
    return sheets.flatMap(({ content }) => {
      if (!content || this.states.has(content.source)) return [];
      const { source } = content;
      const known = this.pending.get(source);
      if (known) return known;
      const href = mapUrlOf(source);
      if (href === null) {
        this.states.set(source, null);
        return [];
      }
      const loading = loadMap(this.fetcher, href, source.url)
        .then(async (loaded): Promise<MapState> => {
          if ('failure' in loaded) return { ...loaded, href };
          const ties = tieRules(content, loaded);
          return { ...ties, sources: await withOmitted(content, ties, this.readFile) };
        })
        .catch((): MapState => ({ failure: 'it is not a valid source map', kind: 'response', href }))
        .then((state) => {
          this.states.set(source, state);
          this.arrived();
        });
      this.pending.set(source, loading);
      return loading;
    });
  }
}
