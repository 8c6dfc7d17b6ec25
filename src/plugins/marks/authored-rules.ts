// Finds where a rule was written. A compiler counts lines in the text that it was given: a whole sheet, one `<style>`,
// or a preprocessor's output. So a rule is sought at its position first, and then by what it looks like.

import { addTo, getOrInsert } from '../../collections/maps.ts';
import { DISK } from '../../project/hosts/disk.ts';
import { readIfThere } from '../../project/hosts/host.ts';
import { urlOfPath } from '../../project/workspace.ts';
import { Lines, type Position } from '../../query/lines.ts';
import { withoutSpaces } from '../../query/tokens.ts';
import { endOfHead } from '../../query/uses.ts';
import type { Location } from '../../report/report.ts';
import { hasVariables } from '../../source/dialects.ts';
import { specifiersOf } from '../../source/imports.ts';
import { scanSource } from '../../source/scan.ts';
import type { ProjectSources } from './sources.ts';

/** An `@media` or `@custom-media` rule as a compiler has it. */
export interface GivenRule extends Position {
  file: string;
  keyword: string;
  /** The name that it defines, or those that it uses. */
  names: string[];
  /** These two are asked for only if the position leads nowhere. `text` is the whole rule's. */
  prelude(): string;
  text(): string;
}

export interface WrittenRule {
  location: Location;
  keyword: string;
  prelude: string;
  names: string[];
  /** What of its block comes through a preprocessor as it is: properties, with their values where those are plain. */
  traces(): string[];
}

interface ScannedFile {
  text: string;
  language: string;
  /** Its rules with names, and the specifiers of its imports, in their order. */
  contents: (WrittenRule | string)[];
  /** By the line and column within their block of styles. Empty if a preprocessor moves them. */
  byPosition: Map<string, WrittenRule[]>;
}

const MAX_FILES = 500;

export const namesIn = (keyword: string, prelude: string): string[] =>
  [...new Set(prelude.match(/--[^\s(),:<>=;"']+/g))].slice(0, keyword === 'custom-media' ? 1 : undefined);

function tracesIn(block: string): string[] {
  return [...block.matchAll(/([\w-]+)\s*:\s*([^;{}\n]+)(?=[;}\n]|$)/g)].map(([, property, value = '']) =>
    withoutSpaces(hasVariables(value) || value.includes('(') ? `${property}:` : `${property}:${value}`),
  );
}

/** Every sheet of a project imports the same files of definitions, so those are kept from run to run. */
const definingFiles = new Map<string, ScannedFile>();

function scanFile(file: string): ScannedFile {
  const text = readIfThere(DISK, file) ?? '';
  const known = definingFiles.get(file);
  if (known?.text === text) return known;
  const { url, css, rules, blocks, preprocessed } = scanSource(urlOfPath(file), text);
  const scanned: ScannedFile = {
    text,
    language: blocks[0]?.language ?? 'css',
    contents: [],
    byPosition: new Map(),
  };
  const lines = new Lines(css);
  for (const rule of rules) {
    const { keyword, prelude, start, end, hasBlock } = rule;
    scanned.contents.push(...specifiersOf(rule));
    // A name can also be handed to a mixin that writes the query.
    if (!/^(?:media|custom-media|include)$/.test(keyword) || !prelude.includes('--')) continue;
    const location = { url, ...lines.rangeOf(start, endOfHead(css, rule)) };
    let traces: string[] | undefined;
    const written = {
      location,
      keyword: keyword === 'include' ? 'media' : keyword,
      prelude,
      names: namesIn(keyword, prelude),
      traces(): string[] {
        traces ??= hasBlock ? tracesIn(css.slice(css.indexOf('{', start), end)) : [];
        return traces;
      },
    };
    scanned.contents.push(written);
    if (preprocessed) continue;
    const block = lines.positionOf(blocks.findLast((each) => each.start <= start)?.start ?? 0);
    const column = location.column - (location.line > block.line ? 0 : block.column - 1);
    addTo(scanned.byPosition, `${location.line - block.line + 1} ${column}`, written);
  }
  if (text.includes('@custom-media')) definingFiles.set(file, scanned);
  return scanned;
}

/** For one run of a compiler. Each file is read at most once, and only if a rule in it is asked for. */
export class AuthoredRules {
  readonly #files = new Map<string, ScannedFile>();
  /** For a file with its imports: the rules that have each name, in the order in which Sass would put them out. */
  readonly #byName = new Map<string, Map<string, WrittenRule[]>>();
  readonly #taken = new Set<WrittenRule>();

  constructor(readonly sources: ProjectSources) {}

  atPosition({ file, line, column, keyword, names }: GivenRule): WrittenRule | undefined {
    return getOrInsert(this.#files, file, scanFile)
      .byPosition.get(`${line} ${column}`)
      ?.find((each) => each.keyword === keyword && `${each.names}` === `${names}`);
  }

  /** Ask for the rules in their order. */
  mostLike(given: GivenRule): WrittenRule | undefined {
    const { file, keyword, names } = given;
    const prelude = withoutSpaces(given.prelude());
    const block = keyword === 'media' ? withoutSpaces(given.text()) : '';
    const likeness = (rule: WrittenRule): number => {
      const [own, traces] = [withoutSpaces(rule.prelude), rule.traces()];
      // Sass joins a nested query to the one around it, so the inner one comes last.
      const byQuery = prelude === own ? 1 : prelude.endsWith(own) ? 0.8 : 0.5;
      // A mixin's rule holds nothing of its own, and can be chosen again and again.
      if (!traces.length && keyword === 'media') return byQuery + 0.6;
      const byBlock = traces.length
        ? traces.filter((trace) => block.includes(trace)).length / traces.length
        : 0;
      return byQuery + byBlock - (this.#taken.has(rule) ? 0.45 : 0);
    };
    const byName = getOrInsert(this.#byName, file, () => this.#index(file, new Map(), new Set()));
    const [best] = [...new Set(names.flatMap((name) => byName.get(name) ?? []))]
      .filter((rule) => rule.keyword === keyword)
      .map((rule) => ({ rule, score: likeness(rule) }))
      .sort((a, b) => b.score - a.score);
    if (best) this.#taken.add(best.rule);
    return best?.rule;
  }

  #index(file: string, byName: Map<string, WrittenRule[]>, seen: Set<string>): Map<string, WrittenRule[]> {
    if (seen.has(file) || seen.add(file).size > MAX_FILES) return byName;
    const { contents, language } = getOrInsert(this.#files, file, scanFile);
    for (const each of contents) {
      const imported = typeof each === 'string' && this.sources.resolve(each, file, language);
      if (imported) this.#index(imported, byName, seen);
      if (typeof each !== 'string') for (const name of each.names) addTo(byName, name, each);
    }
    return byName;
  }
}
