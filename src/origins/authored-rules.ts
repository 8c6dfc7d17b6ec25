import type { AuthoredRule, Build, BuiltDefinition } from '../analysis/facts.ts';
import { Lines } from '../query/lines.ts';
import type { ScannedRule } from '../query/scan.ts';
import type { BuiltOrigin } from '../report/report.ts';
import { hasVariables } from '../source/dialects.ts';
import { isMarkup, isScript, sheetLanguageOf } from '../source/languages.ts';
import { rankSources } from '../source/ranking.ts';
import type { ScannedSource } from '../source/scan.ts';
import { scanSource } from '../source/scan.ts';
import type { Source } from '../source/source.ts';
import { parseSource } from '../source/source.ts';

/** An authored file that a source map or the user has given. */
export interface AuthoredFile extends ScannedSource {
  source: Source;
  lines: Lines;
  mediaRules: SourceRule[];
}

export interface SourceRule extends AuthoredRule {
  file: AuthoredFile;
  rule: ScannedRule;
  parent: SourceRule | null;
}

export function readAuthoredFile(url: string, text: string, isTokenFile = false): AuthoredFile {
  // The map of a component can hold the whole file, or only its styles.
  const isWhole = isMarkup(url) && /<(?:style|script|template)\b/i.test(text);
  const label = /[?&.]lang[.=](\w+)/.exec(url)?.[1];
  const scanned = scanSource(
    url,
    text,
    isWhole || !(label || isMarkup(url) || (isTokenFile && isScript(url)))
      ? undefined
      : sheetLanguageOf(label ?? ''),
  );
  const file: AuthoredFile = {
    ...scanned,
    source: parseSource(scanned),
    lines: new Lines(scanned.css),
    mediaRules: [],
  };
  for (const { rule, list, use } of file.source.uses) {
    if (!rule) continue;
    const parent = mediaRuleAt(file, rule.start);
    file.mediaRules.push({
      file,
      rule,
      list,
      parent,
      preprocessed: file.preprocessed,
      location: use.location,
    });
  }
  return file;
}

/** The definitions of files that were compiled together. `share` may swap one for its equal from another build. */
export function builtDefinitionsIn(
  files: AuthoredFile[],
  origin: BuiltOrigin,
  share = (definition: BuiltDefinition): BuiltDefinition => definition,
): Pick<Build, 'written' | 'inForce'> {
  const preprocessed = new Set(files.flatMap((file) => (file.preprocessed ? file.url : [])));
  const inForce = new Map<string, BuiltDefinition>();
  const written = rankSources(files.map(({ source }) => source)).map((fact) => {
    const {
      written: { name },
      list,
      location,
      rank,
    } = fact;
    // One that holds a variable has no meaning yet.
    const meaning = preprocessed.has(location.url) && hasVariables(list.text) ? null : list;
    const definition = share({ name, origin, query: list.text, list: meaning, location, inferred: false });
    if (rank === 0) inForce.set(name, definition);
    return definition;
  });
  return { written, inForce };
}

/** The innermost `@media` rule at an offset. */
export function mediaRuleAt({ mediaRules: blocks }: AuthoredFile, offset: number): SourceRule | null {
  let low = -1;
  for (let high = blocks.length - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if ((blocks[middle] as SourceRule).rule.start <= offset) low = middle;
    else high = middle - 1;
  }
  let block = blocks[low] ?? null;
  while (block && offset >= block.rule.end) block = block.parent;
  return block;
}

export const ancestry = (block: SourceRule | null): SourceRule[] => {
  const blocks: SourceRule[] = [];
  for (let each = block; each; each = each.parent) blocks.push(each);
  return blocks;
};
