// Lightning CSS joins a compiled rule with a plain neighbour that has the same query, even while it doesn't minify.
// It keeps their content in order, so the two can be told apart again.

import type { ScannedRule } from '../../query/scan.ts';
import { readTokens, splitAtCommas, textOf, withoutSpaces } from '../../query/tokens.ts';
import { type AuthoredFile, ancestry, mediaRuleAt, type SourceRule } from '../authored-rules.ts';

type Origins = Map<ScannedRule, { source: AuthoredFile; offset: number } | null>;

function selectorsOf(text: string, rule: ScannedRule): string[] {
  const { source, tokens } = readTokens(text.slice(rule.start, text.indexOf('{', rule.start)));
  return splitAtCommas(tokens).map((part) => textOf(source, part));
}

/** The content of a merged rule as that of its own block and that of the plain ones after it. Null if that is in doubt. */
export function contentsOf(
  text: string,
  rule: ScannedRule,
  merged: SourceRule[],
  origins: Origins,
): [own: string, plain: string] | null {
  const [next] = merged.toSorted((a, b) => a.rule.start - b.rule.start);
  // A minifier also moves declarations from one rule to another.
  const isMinified = !text.slice(rule.start, rule.end).includes('\n');
  if (!next || isMinified || merged.some(({ list }) => list.names.length)) return null;
  const children = [...origins.keys()].filter(({ parent }) => parent === rule);
  const isPlain = (child: ScannedRule): boolean => {
    const origin = origins.get(child);
    return (
      !!origin && ancestry(mediaRuleAt(origin.source, origin.offset)).some((block) => merged.includes(block))
    );
  };
  const first = children.find(isPlain);
  const own = first ? children.slice(0, children.indexOf(first)) : children;
  const last = own.at(-1);
  if (!last) return null;
  const between = (from: number, to: number): string => text.slice(from, to);
  const start = text.indexOf('{', rule.start) + 1;

  // The plain block's first rules have no mapping of their own if they were joined to the rule before them.
  const resumesAt = (first && origins.get(first)?.offset) ?? Number.POSITIVE_INFINITY;
  const joined = merged
    .flatMap(({ file: source, rule: block }) => {
      const inner = source.rules.filter(({ parent }) => parent === block);
      return (inner.length || !block.parent ? inner : [block.parent]).map((each) => ({
        source,
        each,
        at: inner.length ? each.start : block.start,
      }));
    })
    .filter(({ at }) => at < resumesAt && !(first && blockStartsAt(merged, at, resumesAt)))
    .flatMap(({ source, each }) => selectorsOf(source.css, each));
  if (!joined.length) return [between(start, last.end), between(last.end, rule.end - 1)];
  const selectors = selectorsOf(text, last);
  if (
    last.keyword ||
    selectors.length <= joined.length ||
    new Set(joined.map(withoutSpaces)).size < joined.length
  )
    return null;
  const body = between(text.indexOf('{', last.start), last.end);
  return [
    between(start, last.start) + selectors.slice(0, -joined.length).join() + body,
    selectors.slice(-joined.length).join() + body + between(last.end, rule.end - 1),
  ];
}

/** Whether `offset` lies in the block at `start`, as the mapping of a block with declarations of its own does. */
const blockStartsAt = (blocks: SourceRule[], start: number, offset: number): boolean =>
  blocks.some(({ rule }) => rule.start === start && offset < rule.end);
