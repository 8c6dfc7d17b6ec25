import * as T from 'css-tree/tokenizer';
import { contentOf, lowerCase, nameOf, readTokens, splitAtCommas, type Token, textOf } from './tokens.ts';

/** The layer names in an `@layer` prelude, each as its dotted parts. */
export function parseLayerNames(prelude: string): string[][] {
  const { source, tokens } = readTokens(prelude);
  return splitAtCommas(tokens)
    .map((part) => part.flatMap((token) => nameOf(source, token) ?? []))
    .filter((parts) => parts.length > 0);
}

export interface ImportPrelude {
  href: string;
  /** '' for an anonymous layer. */
  layer: string | null;
  supports: string | null;
  media: string;
}

/** `@import <url> [ layer | layer(<name>) ]? [ supports(…) ]? <media-query-list>?` */
export function parseImport(prelude: string): ImportPrelude | null {
  const { source, tokens } = readTokens(prelude);
  const takeFunction = (name: string): string | null => {
    const [token] = tokens;
    if (
      !token?.children ||
      lowerCase(source.slice(token.start, token.start + name.length + 1)) !== `${name}(`
    ) {
      return null;
    }
    tokens.shift();
    return textOf(source, token.children);
  };

  const href = urlOf(source, tokens.shift());
  if (href === null) return null;
  const anonymous = lowerCase(nameOf(source, tokens[0]) ?? '') === 'layer' && tokens.shift();
  const layer = anonymous ? '' : takeFunction('layer');
  const supports = takeFunction('supports');
  return { href, layer, supports, media: textOf(source, tokens) };
}

function urlOf(source: string, token: Token | undefined): string | null {
  const value = token?.type === T.Function ? token.children?.[0] : token;
  return value?.type === T.Url || value?.type === T.String
    ? contentOf(source.slice(value.start, value.end))
    : null;
}

/** The entries of a `sizes` attribute: `<media-condition>? <length>`. */
export function parseSizes(sizes: string): { condition: string; size: string }[] {
  const { source, tokens } = readTokens(sizes);
  return splitAtCommas(tokens).map((part) => ({
    condition: textOf(source, part.slice(0, -1)),
    size: textOf(source, part.slice(-1)),
  }));
}
