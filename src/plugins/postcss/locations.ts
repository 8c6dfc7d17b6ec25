import { resolve } from 'node:path';
import type { AtRule, Input } from 'postcss';
import { getOrInsert } from '../../collections/maps.ts';
import { DISK } from '../../project/hosts/disk.ts';
import { readIfThere } from '../../project/hosts/host.ts';
import { urlOfPath } from '../../project/workspace.ts';
import { Lines, type Position, START } from '../../query/lines.ts';
import type { Location } from '../../report/report.ts';
import { AuthoredRules, namesIn } from '../marks/authored-rules.ts';
import { fileOf } from '../marks/paths.ts';
import type { ProjectSources } from '../marks/sources.ts';

/** A definition ends after its semicolon, and a use after its query. */
function locationAt(file: string, { line, column }: Position, node: AtRule, query: string): Location {
  const head = `@${node.name}${node.raws.afterName ?? ' '}${query}${node.nodes ? '' : ';'}`.split(/\r\n?|\n/);
  const endColumn = (head.at(-1) as string).length + (head.length > 1 ? 1 : column);
  return { url: urlOfPath(resolve(file)), line, column, endLine: line + head.length - 1, endColumn };
}

/** Where the nodes of one run of PostCSS were written. */
export class Locations {
  readonly #rules: AuthoredRules;
  readonly #found = new Map<AtRule, Location | null>();
  readonly #files = new Map<string, string>();
  readonly #texts = new Map<string, string | null>();

  constructor(readonly sources: ProjectSources) {
    this.#rules = new AuthoredRules(sources);
  }

  /** `query` is the rule's own, from before any plugin changed it. */
  of(node: AtRule, query = node.params): Location | null {
    const { input, start = START } = node.source ?? {};
    if (input && !this.#found.has(node)) this.#found.set(node, this.#find(node, query, input, start));
    return this.#found.get(node) ?? null;
  }

  #find(node: AtRule, query: string, input: Input, { line, column }: Position): Location | null {
    const file = input.file && getOrInsert(this.#files, input.file, fileOf);
    const text = file ? this.#textOf(file) : null;
    const origin = (input.map && input.origin(line, column)) || null;
    const mapped = origin?.file ? locationAt(origin.file, origin, node, query) : null;
    if (!file || text === null || (text === input.css && !input.map))
      return mapped ?? locationAt(file ?? 'input.css', { line, column }, node, query);
    // The map of one step among several may lead only to the output of the step before.
    const mappedLine = origin?.file ? new Lines(this.#textOf(origin.file) ?? '').textOf(origin.line) : '';
    if (origin && mappedLine?.startsWith(`@${node.name}`, origin.column - 1)) return mapped;
    const keyword = node.name.toLowerCase();
    const names = namesIn(keyword, query);
    const given = { file, line, column, keyword, names, prelude: () => query, text: () => node.toString() };
    return (this.#rules.atPosition(given) ?? this.#rules.mostLike(given))?.location ?? mapped;
  }

  #textOf(file: string): string | null {
    return getOrInsert(this.#texts, file, () => readIfThere(DISK, file));
  }
}
