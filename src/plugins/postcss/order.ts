import type { Result } from 'postcss';
import { POSTCSS_PLUGINS, type PostcssPlugin } from '../../project/config/tools.ts';
import { PLUGIN_NAME } from '../marks/check-options.ts';

/** What is known of a plugin that is running, by its `postcssPlugin`. */
export const factsOf = (name: unknown): PostcssPlugin | undefined =>
  POSTCSS_PLUGINS.find((each) => (each.postcssPlugin ?? each.name) === name);

/** The plugins before ours, and those after it. */
function neighboursIn({ processor }: Result): { before: string[]; after: string[] } {
  const names = processor.plugins.map((each) => String(Reflect.get(each, 'postcssPlugin')));
  const at = names.indexOf(PLUGIN_NAME);
  return { before: names.slice(0, at), after: names.slice(at + 1) };
}

export const isAfterTailwind = (result: Result): boolean =>
  neighboursIn(result).before.includes('tailwindcss');

export function isMisplaced(result: Result): boolean {
  return misplacementIn(result) !== null;
}

function misplacementIn(result: Result): string | null {
  const { before, after } = neighboursIn(result);
  const compilerIn = (names: string[]): string | undefined =>
    names.find((name) => factsOf(name)?.role === 'compiler');
  const compiler = compilerIn(before);
  if (compiler && !compilerIn(after))
    return `stands after ${compiler}, which has taken the definitions out by then. Move it before ${compiler}, or before postcss-preset-env`;
  // Vite puts an importer of its own first, so the project's own has nothing left to bring in.
  const supplier = after
    .filter((name) => !before.includes(name))
    .map(factsOf)
    .find((each) => each?.role === 'importer' || each?.role === 'supplier')?.name;
  return supplier
    ? `stands before ${supplier}, and so misses the definitions that it brings in. Move it after ${supplier}`
    : null;
}

export function checkOrder(result: Result): void {
  const misplacement = misplacementIn(result);
  if (misplacement)
    result.warn(`${PLUGIN_NAME}/postcss ${misplacement} in the list of plugins.`, { plugin: PLUGIN_NAME });
}
