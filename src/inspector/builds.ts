import { compiledNames } from '../analysis/compiled/compiler.ts';
import type { Build, Facts } from '../analysis/facts.ts';
import type { BuildReader } from '../origins/build-reader.ts';
import { Marks } from '../origins/marks/marks.ts';
import type { PageSheet } from '../origins/page-sheet.ts';
import { SourceMaps } from '../origins/source-maps/source-maps.ts';
import { TokenFiles } from '../origins/token-files.ts';
import { withoutSpaces } from '../query/tokens.ts';
import type { Location, TokenFile } from '../report/report.ts';
import type { Excerpt } from '../report/snapshot.ts';
import type { SheetView } from '../runtime/view.ts';
import type { Page } from './page.ts';

/** Asks each reader what builds made of the page's names. For each sheet, the first that finds anything wins. */
export class Builds {
  readonly #tokens = new TokenFiles();
  readonly #maps: SourceMaps;
  readonly #kinds: BuildReader[];
  readonly #changed: () => void;

  constructor(fetcher: typeof fetch, changed: () => void) {
    this.#maps = new SourceMaps(fetcher, changed);
    this.#kinds = [new Marks(), this.#maps, this.#tokens];
    this.#changed = changed;
  }

  useTokens(client: string, files: TokenFile[]): void {
    if (this.#tokens.use(client, files)) this.#changed();
  }

  load(sheets: SheetView[]): Promise<void>[] {
    return this.#kinds.flatMap((kind) => kind.load?.(sheets) ?? []);
  }

  hasSourceMaps(page: Page): boolean {
    return page.sheets.some(({ sheet }) => this.#maps.mayTell(sheet));
  }

  mayTell(sheets: SheetView[]): boolean {
    return this.#kinds.some((kind) => sheets.some((sheet) => kind.mayTell(sheet)));
  }

  /** The page's facts with the builds added. */
  complete({ facts, sheets }: Page): Facts {
    const builds: Build[] = [];
    const sheetErrors = [...facts.sheetErrors];
    let open = sheets;
    for (const kind of this.#kinds) {
      const read = kind.read(open, this.#tokens.definitions);
      for (const [sheet, found] of read.builds) {
        for (const build of found) relocate(sheet, build);
        builds.push(...found);
      }
      sheetErrors.push(...read.sheetErrors);
      open = open.filter((sheet) => !read.builds.has(sheet));
    }
    return { ...facts, builds: withoutKnownTokens([...builds, ...this.#tokens.withoutRules()]), sheetErrors };
  }

  excerpt(location: Location, page: Page): Excerpt | null {
    for (const kind of this.#kinds) {
      const excerpt = kind.excerpt(location, page.sheets);
      if (excerpt) return excerpt;
    }
    return null;
  }
}

/**
 * Gives authored positions to the definitions and rules that a build passed on uncompiled, as Tailwind's does.
 * A served file keeps its own where only a map tells: that file can be opened, and DevTools maps it by itself.
 */
function relocate({ sheet, definitions }: PageSheet, { written, compiledRules }: Build): void {
  const [first] = written;
  if (sheet.url && first?.origin !== 'build') return;
  const authored = new Map(
    written.map((each) => [`${each.name} ${withoutSpaces(each.query)}`, each.location]),
  );
  for (const fact of definitions) {
    const location = authored.get(`${fact.written.name} ${withoutSpaces(fact.written.list.text)}`);
    if (location) Object.assign(fact, { location, identity: JSON.stringify(location) });
  }
  for (const compiledRule of compiledRules) {
    const { use, list } = compiledRule.compiled;
    if (list.names.length || !compiledNames(compiledRule).length)
      use.location = compiledRule.chain[0]?.location ?? use.location;
  }
}

/** A token file's definition yields to the same one from marks or a source map, so that it is listed once. */
function withoutKnownTokens(builds: Build[]): Build[] {
  const better = new Map(
    [...new Set(builds.map(({ inForce }) => inForce))]
      .flatMap((inForce) => [...inForce])
      .filter(([, { origin }]) => origin !== 'tokens'),
  );
  const replaced = new Map<Build['inForce'], Pick<Build, 'inForce' | 'written'>>();
  return builds.map((build) => {
    if (!better.size || build.written[0]?.origin !== 'tokens') return build;
    const definitions = replaced.get(build.inForce) ?? {
      inForce: new Map([...build.inForce].map(([name, own]) => [name, better.get(name) ?? own])),
      written: build.written.filter(({ name }) => !better.has(name)),
    };
    replaced.set(build.inForce, definitions);
    return { ...build, ...definitions };
  });
}
