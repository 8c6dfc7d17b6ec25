// From a rule in Lightning CSS's tree to its text and position in the authored file.

import type { MediaQuery } from 'lightningcss';
import { getOrInsert, groupBy } from '../../collections/maps.ts';
import { DISK } from '../../project/hosts/disk.ts';
import { readIfThere } from '../../project/hosts/host.ts';
import { urlOfPath } from '../../project/workspace.ts';
import { Lines, type Position } from '../../query/lines.ts';
import { scanSource } from '../../source/scan.ts';
import { parseSource } from '../../source/source.ts';
import type { Origin } from '../marks/data.ts';
import { PreprocessedRules } from '../marks/preprocessed-rules.ts';
import { originOf, type ProjectSources } from '../marks/sources.ts';

/** Its position is in the text that Lightning CSS was given: a sheet, one `<style>`, or a preprocessor's output. */
export interface ParsedQuery extends Position {
  keyword: string;
  file: string;
  /** The name that it defines, or those that it uses. */
  names: string[];
  queries: MediaQuery[];
}

interface Found {
  query: string;
  origin: Origin | null;
}

type Finder = (parsed: ParsedQuery) => Found | undefined;

/** Every sheet of a project imports the same file of definitions. */
const finders = new Map<string, { text: string; finder: Finder }>();

function exactFinder(file: string): Finder {
  const text = readIfThere(DISK, file) ?? '';
  const known = finders.get(file);
  const finder = known?.text === text ? known.finder : finderIn(file, text);
  if (text.includes('@custom-media')) finders.set(file, { text, finder });
  return finder;
}

function finderIn(file: string, text: string): Finder {
  const scanned = scanSource(urlOfPath(file), text);
  if (scanned.preprocessed) return () => undefined;
  const { definitions, uses } = parseSource(scanned);
  const byLine = groupBy(
    [
      ...definitions.map(({ written: { name, list }, location }) => ({
        names: [name],
        query: list.text,
        location,
      })),
      ...uses.map(({ use: { query, location }, list: { names } }) => ({ names, query, location })),
    ],
    ({ location }) => location?.line,
  );
  const lines = new Lines(scanned.css);
  const starts = scanned.blocks.map(({ start }) => lines.positionOf(start));
  return ({ line, column, names }) => {
    for (const start of starts) {
      const found = byLine
        .get(start.line + line - 1)
        ?.find(
          (each) =>
            each.location?.column === column + (line > 1 ? 0 : start.column - 1) &&
            `${each.names}` === `${names}`,
        );
      if (found?.location) return { query: found.query, origin: originOf(found.location) };
    }
    return undefined;
  };
}

export class AuthoredQueries {
  readonly #exact = new Map<string, Finder>();
  readonly #preprocessed = new Map<string, PreprocessedRules>();

  constructor(
    readonly sources: ProjectSources,
    readonly lightningCss: typeof import('lightningcss'),
  ) {}

  /** Ask for the rules in their order. */
  find(parsed: ParsedQuery): Found {
    const { file, keyword, names, queries } = parsed;
    const exact = getOrInsert(this.#exact, file, exactFinder)(parsed);
    if (exact) return exact;
    const query = this.#textOf(queries);
    const rules = getOrInsert(this.#preprocessed, file, () => new PreprocessedRules(file, this.sources));
    return { query, origin: rules.find(keyword, keyword === 'media' ? query : `${names[0]} ${query}`, '') };
  }

  #textOf(queries: MediaQuery[]): string {
    const { code } = this.lightningCss.transform({
      filename: 'query.css',
      code: Buffer.from('@import "a" print;'),
      visitor: { MediaQuery: () => queries },
    });
    return /^@import "a" ?(.*);/s.exec(code.toString())?.[1] ?? '';
  }
}
