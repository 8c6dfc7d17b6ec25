import type { Build, BuiltDefinition } from '../analysis/facts.ts';
import { excerptOf } from '../query/excerpt.ts';
import type { Location, TokenFile } from '../report/report.ts';
import type { Excerpt } from '../report/snapshot.ts';
import { type AuthoredFile, builtDefinitionsIn, readAuthoredFile } from './authored-rules.ts';
import type { BuildReader, BuildsRead } from './build-reader.ts';
import { Inference } from './inference.ts';
import { inferredRules, NONE } from './inferred-rules.ts';
import type { PageSheet } from './page-sheet.ts';

/** The definitions that the user has supplied. They are found in the rules by their meaning. */
export class TokenFiles implements BuildReader {
  readonly #files = new Map<string, TokenFile[]>();
  #sources: AuthoredFile[] = [];
  #written: BuiltDefinition[] = [];
  #inForce = new Map<string, BuiltDefinition>();
  #inference: Inference | null = null;

  get definitions(): ReadonlyMap<string, BuiltDefinition> {
    return this.#inForce;
  }

  /** Returns whether anything has changed. */
  use(client: string, files: TokenFile[]): boolean {
    if (JSON.stringify(this.#files.get(client) ?? []) === JSON.stringify(files)) return false;
    this.#files.set(client, files);
    const distinct = new Map([...this.#files.values()].flat().map((file) => [file.text, file]));
    this.#sources = [...distinct.values()].map(({ url, text }) => readAuthoredFile(url, text, true));
    ({ written: this.#written, inForce: this.#inForce } = builtDefinitionsIn(this.#sources, 'tokens'));
    this.#inference = this.#written.length ? new Inference(this.#inForce) : null;
    return true;
  }

  mayTell(): boolean {
    return this.#written.length > 0;
  }

  read(sheets: PageSheet[]): BuildsRead {
    const inference = this.#inference;
    const builds = new Map<PageSheet, Build[]>();
    if (!inference) return { builds, sheetErrors: [] };
    for (const sheet of sheets) {
      // A sheet that still has its definitions wasn't compiled, unless a compiled rule stands beside one that uses them.
      const isUncompiled =
        sheet.definitions.length > 0 && !sheet.rules.some(({ occurrence }) => occurrence.sameContent);
      const compiledRules = isUncompiled ? [] : inferredRules(sheet, inference);
      if (compiledRules.length || isUncompiled) builds.set(sheet, [{ ...this.#build(), compiledRules }]);
    }
    return { builds, sheetErrors: [] };
  }

  /** The definitions as a build without rules, so that they are listed on a page that uses none. */
  withoutRules(): Build[] {
    return this.#written.length ? [this.#build()] : [];
  }

  excerpt(location: Location): Excerpt | null {
    const source = this.#sources.find(({ url }) => url === location.url);
    return source ? excerptOf(source, location) : null;
  }

  #build(): Build {
    return { written: this.#written, inForce: this.#inForce, compiledRules: [], lost: [], kept: NONE };
  }
}
