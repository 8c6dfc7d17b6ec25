// Where no definition can be read, how often a name is used is the only sign of a misspelling.

import { nearest } from '../../report/nearest.ts';

/** A twin is common from this many uses on. */
const COMMON = 3;

/** Names of a scale differ by a letter on purpose, as `sm` and `md`, or `large` and `xlarge`, do. */
function isSlipOf(name: string, other: string): boolean {
  const [words, others] = [name.split('-'), other.split('-')];
  const differing = words.flatMap((word, index) =>
    word === others[index] ? [] : [[word, others[index] ?? '']],
  );
  const [[word = '', meant = ''] = []] = differing;
  return (
    words.length === others.length &&
    differing.length === 1 &&
    /^\D{4,}$/.test(meant) &&
    word[0] === meant[0] &&
    Math.abs(word.length - meant.length) <= 1 &&
    nearest(`--${word}`, [`--${meant}`]) !== null
  );
}

/** The common name of which a name with one use is a likely misspelling. `counts` has the uses of each name. */
export function commonTwinOf(name: string, counts: ReadonlyMap<string, number>): string | undefined {
  if (counts.get(name) !== 1) return undefined;
  return [...counts].find(([other, count]) => count >= COMMON && isSlipOf(name, other))?.[0];
}
