import type { Result } from 'postcss';
import { PLUGIN_NAME } from '../marks/check-options.ts';

/** postcss-preset-env puts this into the list too. */
export const COMPILER = 'postcss-custom-media';

/** Plugins that bring definitions in, each with the name of its package. */
const SUPPLIERS: Partial<Record<string, string>> = {
  'postcss-import': 'postcss-import',
  'postcss-global-data': '@csstools/postcss-global-data',
  'postcss-bundler': '@csstools/postcss-bundler',
  tailwindcss: '@tailwindcss/postcss',
};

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
  if (before.includes(COMPILER) && !after.includes(COMPILER))
    return `stands after ${COMPILER}, which has taken the definitions out by then. Move it before ${COMPILER}, or before postcss-preset-env`;
  // Vite puts an importer of its own first, so the project's own has nothing left to bring in.
  const [supplier] = after.flatMap((name) => (!before.includes(name) && SUPPLIERS[name]) || []);
  return supplier
    ? `stands before ${supplier}, and so misses the definitions that it brings in. Move it after ${supplier}`
    : null;
}

export function checkOrder(result: Result): void {
  const misplacement = misplacementIn(result);
  if (misplacement)
    result.warn(`${PLUGIN_NAME}/postcss ${misplacement} in the list of plugins.`, { plugin: PLUGIN_NAME });
}
