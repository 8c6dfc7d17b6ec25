import { addTo } from '../../collections/maps.ts';
import type { ScannedRule } from '../../query/scan.ts';
import type { Content } from './content.ts';

const INTERFACES: Record<string, string> = {
  media: 'CSSMediaRule',
  supports: 'CSSSupportsRule',
  layer: 'CSSLayerBlockRule',
};

/**
 * Finds the CSSOM rule of each block that holds a definition, so that the definition follows when the page edits or
 * deletes the block. A block is the nth of its kind among its siblings; if the two sides differ in number, it is left.
 */
export function bindBlocks(
  content: Content,
  rules: Iterable<CSSRule>,
  bound: Map<ScannedRule, CSSGroupingRule>,
): void {
  const wanted = new Set(content.definitions.flatMap(({ blocks }) => blocks));
  if (!wanted.size) return;

  const families = new Map<string, ScannedRule[]>();
  for (const rule of content.allRules()) {
    if (
      !rule.hasBlock ||
      !Object.hasOwn(INTERFACES, rule.keyword) ||
      (rule.parent && !wanted.has(rule.parent))
    )
      continue;
    const key = `${rule.parent?.start} ${rule.keyword}`;
    addTo(families, key, rule);
  }
  for (const family of families.values()) {
    const { parent, keyword } = family[0] as ScannedRule;
    const siblings = [...((parent ? bound.get(parent)?.cssRules : rules) ?? [])];
    const matching = siblings.filter((rule) => rule.constructor.name === INTERFACES[keyword]);
    if (matching.length !== family.length) continue;
    family.forEach((block, index) => {
      if (wanted.has(block)) bound.set(block, matching[index] as CSSGroupingRule);
    });
  }
}
