import type { AtRule, Input } from 'postcss';
import { getOrInsert } from '../../collections/maps.ts';
import { DISK } from '../../project/hosts/disk.ts';
import { readIfThere } from '../../project/hosts/host.ts';
import { Lines, type Position } from '../../query/lines.ts';
import type { Origin } from '../marks/data.ts';
import { fileOf } from '../marks/paths.ts';
import { PreprocessedRules } from '../marks/preprocessed-rules.ts';
import type { ProjectSources } from '../marks/sources.ts';

type Finder = (node: AtRule, query: string) => Origin | null;

/** The real files of one run of PostCSS. Each is read at most once, and only if a position in it is asked for. */
export class AuthoredFiles {
  readonly #finders = new Map<Input, Finder>();
  readonly #origins = new Map<AtRule, Origin | null>();

  constructor(readonly sources: ProjectSources) {}

  /** `query` is the rule's own, from before any plugin changed it. */
  originOf(node: AtRule, query = node.params): Origin | null {
    const input = node.source?.input;
    if (!input) return null;
    if (this.#origins.has(node)) return this.#origins.get(node) ?? null;
    const find = getOrInsert(this.#finders, input, () => finderFor(input, this.sources));
    const origin = find(node, query);
    this.#origins.set(node, origin);
    return origin;
  }
}

/** A definition ends after its semicolon, and a use after its query. */
function originAt(
  file: string,
  { line, column }: Position,
  { name, raws, nodes }: AtRule,
  query: string,
): Origin {
  const head = `@${name}${raws.afterName ?? ' '}${query}${nodes ? '' : ';'}`.split(/\r\n?|\n/);
  const { length } = head.at(-1) as string;
  return {
    file,
    line,
    column,
    endLine: line + head.length - 1,
    endColumn: length + (head.length > 1 ? 1 : column),
  };
}

function finderFor(input: Input, sources: ProjectSources): Finder {
  const file = input.file && fileOf(input.file);
  const text = file ? readIfThere(DISK, file) : null;
  const startOf = ({ source }: AtRule): Position => source?.start ?? { line: 1, column: 1 };
  const asGiven: Finder = (node, query) => originAt(file ?? 'input.css', startOf(node), node, query);
  const byMap: Finder = (node, query) => {
    const { line, column } = startOf(node);
    const origin = (input.map && input.origin(line, column)) || null;
    return origin?.file ? originAt(origin.file, origin, node, query) : null;
  };
  if (!file || text === null) return (node, query) => byMap(node, query) ?? asGiven(node, query);
  if (text === input.css && !input.map) return asGiven;

  const at = input.map ? -1 : text.indexOf(input.css);
  if (at >= 0) {
    const lines = new Lines(text);
    return (node, query) =>
      originAt(file, lines.positionOf(at + (node.source?.start?.offset ?? 0)), node, query);
  }
  let rules: PreprocessedRules | undefined;
  return (node, query) => {
    const mapped = byMap(node, query);
    // The map of one step among several may lead only to the output of the step before.
    if (mapped && startsRule(mapped, node.name)) return mapped;
    rules ??= new PreprocessedRules(file, sources);
    return rules.find(node.name.toLowerCase(), query, node.toString()) ?? mapped;
  };
}

function startsRule({ file, line, column }: Origin, keyword: string): boolean {
  const text = readIfThere(DISK, file);
  return text !== null && !!new Lines(text).textOf(line)?.startsWith(`@${keyword}`, column - 1);
}
