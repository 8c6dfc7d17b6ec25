// The custom media in a script: in `css` and `styled` templates, in `matchMedia` and in `CSS.customMedia.set`.

import type { Node, TemplateLiteral } from '@babel/types';
import { groupBy } from '../../collections/maps.ts';
import type { QueryList } from '../../query/ast.ts';
import { Lines } from '../../query/lines.ts';
import { parseQueryList } from '../../query/parse.ts';
import type { Location, Use } from '../../report/report.ts';
import { namePatternsIn, withHiddenNames } from '../build-syntax.ts';
import { blank } from '../dialects.ts';
import type { Span } from '../markup.ts';
import { FRONT_MATTER } from '../markup.ts';
import type { GivenStyles, ScannedSource } from '../scan.ts';
import { scanSource } from '../scan.ts';
import type { Source } from '../source.ts';
import { definitionFrom, parseSource } from '../source.ts';
import { nodesIn, parseScript } from './parse.ts';

/** A quick test that spares most scripts the parser. */
export const mayHoldStyles = (text: string): boolean =>
  /@(?:custom-)?media\b|customMedia\??\.set\b|(?<![\w-])\(\s*--[\w-]+\s*\)/.test(text);

const STYLE_TAG = /^(?:css|styled|createGlobalStyle|injectGlobal|globalCss|createGlobalStyles)\b/;
const BEFORE_STYLE_TEMPLATE = /<style\b[^<>]*>\s*\{\s*$|\/\*\s*css\s*\*\/\s*$/i;

const spanOf = ({ start, end }: Node): Span => ({ start: start ?? 0, end: end ?? 0 });

/** A template as a Sass block of the same length and lines. `@_{` takes the place of the backtick and what precedes it. */
function blockOf(text: string, template: TemplateLiteral): GivenStyles {
  const { start, end } = spanOf(template);
  const opening = /[\r\n]/.test(text.slice(start - 2, start)) ? '{' : '@_{';
  let styles = opening;
  for (const [index, quasi] of template.quasis.entries()) {
    const next = template.quasis[index + 1];
    styles += text.slice(quasi.start ?? 0, quasi.end ?? 0);
    if (next)
      styles += `#{${text.slice((quasi.end ?? 0) + 2, (next.start ?? 0) - 1).replace(/[^\w.\s]/g, '_')}}`;
  }
  return { start: start + 1 - opening.length, end, language: 'scss', text: `${styles}}` };
}

/** Adds what the script in `span` holds. Throws if it can't be parsed. */
export function addScript(
  source: Source,
  text: string,
  span: Span,
  language: string,
  lists: Map<string, QueryList>,
): void {
  const { url } = source;
  const lines = new Lines(text);
  const nodes = nodesIn(
    parseScript(blank(text.slice(0, span.start)) + text.slice(span.start, span.end), language),
  );
  const textOf = (node: Node): string => text.slice(node.start ?? 0, node.end ?? 0);
  const locate = (node: Node): Location => ({ url, ...lines.rangeOf(node.start ?? 0, node.end ?? 0) });
  const constants = groupBy(
    nodes.filter((node) => node.type === 'VariableDeclarator'),
    ({ id }) => textOf(id),
  );

  /** The string that a node stands for, with `$_` for each part that is computed. */
  const literalOf = (given: Node | undefined): { value: string; node: Node } | null => {
    const [declaration, other] = (given?.type === 'Identifier' && constants.get(given.name)) || [];
    const node = (!other && declaration?.init) || given;
    if (node?.type === 'StringLiteral') return { value: node.value, node };
    return node?.type === 'TemplateLiteral'
      ? { value: node.quasis.map(({ value }) => value.raw).join('$(_)'), node }
      : null;
  };
  const addUse = (query: string, node: Node, kind: Use['kind']): void => {
    const list = withHiddenNames(parseQueryList(query));
    source.uses.push({
      use: { query, location: locate(node), kind },
      list,
      rule: null,
      parent: -1,
      isMoved: true,
    });
    source.mentions.push(...namePatternsIn(query));
  };

  const templates: TemplateLiteral[] = [];
  for (const node of nodes) {
    if (node.type === 'TaggedTemplateExpression' && STYLE_TAG.test(textOf(node.tag)))
      templates.push(node.quasi);
    else if (
      node.type === 'TemplateLiteral' &&
      BEFORE_STYLE_TEMPLATE.test(text.slice(Math.max(0, spanOf(node).start - 200), spanOf(node).start))
    )
      templates.push(node);
    else if (node.type === 'StringLiteral')
      source.mentions.push(...(node.value.match(/(?<=(?<![\w-])\(\s*)--[^\s():<=>]+/g) ?? []));
    else if (node.type === 'ObjectProperty' && node.value.type === 'ObjectExpression') {
      const [, query] = /^@media\s(.*--.*)/s.exec(literalOf(node.key)?.value ?? '') ?? [];
      if (query) addUse(query, node.key, 'rule');
    } else if (node.type === 'CallExpression' || node.type === 'OptionalCallExpression') {
      const argument = literalOf(node.arguments[0]);
      if (!argument?.value.includes('--')) continue;
      const callee = textOf(node.callee);
      if (/\bmatchMedia$/.test(callee)) addUse(argument.value, argument.node, 'script');
      else if (/\bcustomMedia[!?]?\.set$/.test(callee)) {
        const definition = definitionFrom(argument.value, null, locate(node));
        if (definition) source.definitions.push({ ...definition, isUncertain: true, isSetByScript: true });
      }
    }
  }

  // A template can stand in an expression of another. Read the outermost templates first, then those nested in them.
  for (let left = [...new Set(templates)].sort((a, b) => spanOf(a).start - spanOf(b).start); left.length; ) {
    const blocks: GivenStyles[] = [];
    left = left.filter(
      (each) => spanOf(each).start < (blocks.at(-1)?.end ?? 0) || !blocks.push(blockOf(text, each)),
    );
    const found = parseSource(scanSource(url, text, 'js', blocks), lists);
    // Some libraries hand their styles to the project's compiler, and others don't.
    const { length } = source.uses;
    for (const use of found.uses)
      source.uses.push({ ...use, isMoved: true, parent: use.parent < 0 ? -1 : use.parent + length });
    source.definitions.push(...found.definitions);
    source.unsupportedUses.push(...found.unsupportedUses);
    source.mentions.push(...found.mentions);
  }
}

/** Adds what the scripts of a page or a component hold. Throws if one can't be parsed. */
export function addScriptsOfMarkup(
  source: Source,
  { text, tags }: ScannedSource,
  lists: Map<string, QueryList>,
): void {
  const [matter = '', inner = ''] = FRONT_MATTER.exec(text) ?? [];
  const scripts = tags.flatMap(({ name, content, attributes }) => {
    const isCode = name === 'script' && /^(?:|module|.*script)$/i.test(attributes.get('type')?.value ?? '');
    return isCode ? { ...content, language: attributes.get('lang')?.value ?? 'ts' } : [];
  });
  if (source.url.endsWith('.astro'))
    scripts.push({ start: matter.length - 3 - inner.length, end: matter.length - 3, language: 'tsx' });
  for (const script of scripts)
    if (mayHoldStyles(text.slice(script.start, script.end)))
      addScript(source, text, script, script.language, lists);
}
