// Finds where a rule was written when a preprocessor has run since, and has left no source map.

import { addTo } from '../../collections/maps.ts';
import { DISK } from '../../project/hosts/disk.ts';
import { readIfThere } from '../../project/hosts/host.ts';
import { Lines } from '../../query/lines.ts';
import { withoutSpaces } from '../../query/tokens.ts';
import { endOfHead } from '../../query/uses.ts';
import { hasVariables } from '../../source/dialects.ts';
import { specifiersOf } from '../../source/imports.ts';
import { scanSource } from '../../source/scan.ts';
import type { Origin } from './data.ts';
import type { ProjectSources } from './sources.ts';

interface WrittenRule {
  origin: Origin;
  keyword: string;
  prelude: string;
  /** What of its block comes through a preprocessor as it is: properties, with their values where those are plain. */
  traces: string[];
  /** How often it has been chosen. A mixin's rule can be, again and again. */
  taken: number;
}

const MAX_FILES = 500;

const namesIn = (prelude: string): string[] => prelude.match(/--[^\s(),:<>=;]+/g) ?? [];

function tracesIn(block: string): string[] {
  return [...block.matchAll(/([\w-]+)\s*:\s*([^;{}\n]+)(?=[;}\n]|$)/g)].map(([, property, value = '']) =>
    withoutSpaces(hasVariables(value) || value.includes('(') ? `${property}:` : `${property}:${value}`),
  );
}

export class PreprocessedRules {
  /** By each name in their prelude, in the order in which Sass would put them out. */
  readonly #candidates = new Map<string, WrittenRule[]>();
  readonly #files = new Set<string>();
  readonly #sources: ProjectSources;

  constructor(file: string, sources: ProjectSources) {
    this.#sources = sources;
    this.#add(file);
  }

  /** Ask for the rules in their order. `text` is the whole rule's. */
  find(keyword: string, query: string, text: string): Origin | null {
    const names = namesIn(query).slice(0, keyword === 'media' ? undefined : 1);
    const prelude = withoutSpaces(query);
    const block = keyword === 'media' ? withoutSpaces(text) : '';
    const likeness = (candidate: WrittenRule): number => {
      const { traces } = candidate;
      // Sass joins a nested query to the one around it, so the inner one comes last.
      const byQuery = prelude === candidate.prelude ? 1 : prelude.endsWith(candidate.prelude) ? 0.8 : 0.5;
      // A mixin's rule holds nothing of its own.
      const byBlock = traces.length
        ? traces.filter((trace) => block.includes(trace)).length / traces.length
        : 0.6;
      return (
        byQuery + byBlock - (traces.length || keyword !== 'media' ? Math.min(candidate.taken, 1) * 0.45 : 0)
      );
    };
    const [best] = [...new Set(names.flatMap((name) => this.#candidates.get(name) ?? []))]
      .filter((candidate) => candidate.keyword === keyword)
      .map((candidate) => ({ candidate, score: likeness(candidate) }))
      .sort((a, b) => b.score - a.score);
    if (best) best.candidate.taken++;
    return best?.candidate.origin ?? null;
  }

  #add(file: string): void {
    const text = this.#files.size < MAX_FILES && !this.#files.has(file) ? readIfThere(DISK, file) : null;
    this.#files.add(file);
    if (text === null) return;
    const { css, rules, blocks } = scanSource(file, text);
    const lines = new Lines(css);
    for (const rule of rules) {
      const { keyword, prelude, start } = rule;
      for (const specifier of specifiersOf(rule)) {
        const found = this.#sources.resolve(specifier, file, blocks[0]?.language ?? 'css');
        if (found) this.#add(found);
      }
      // A name can also be handed to a mixin that writes the query.
      if (!/^(?:media|custom-media|include)$/.test(keyword)) continue;
      const candidate = {
        origin: { file, ...lines.rangeOf(start, endOfHead(css, rule)) },
        keyword: keyword === 'include' ? 'media' : keyword,
        prelude: withoutSpaces(prelude),
        traces: rule.hasBlock ? tracesIn(css.slice(css.indexOf('{', start), rule.end)) : [],
        taken: 0,
      };
      for (const name of namesIn(prelude.replace(/["']/g, ' ')).slice(
        0,
        keyword === 'custom-media' ? 1 : undefined,
      ))
        addTo(this.#candidates, name, candidate);
    }
  }
}
