import fc from 'fast-check';
import { FULL_MATRIX } from './matrix.js';

/** Settings for fast-check. FUZZ_SCALE multiplies the number of runs, and FUZZ_SEED picks other inputs. */
export const runs = (count) => ({
  numRuns: Math.ceil(count * Number(process.env.FUZZ_SCALE ?? 1)),
  seed: Number(process.env.FUZZ_SEED ?? 1),
});

/** For runs that each take a browser's time. The whole matrix has them all, and any other run the first third. */
export const browserRuns = (count) => runs(FULL_MATRIX ? count : count / 3);

/**
 * Media query lists as `{ text, names, valueIn }`. `valueIn(valueOf)` is the list's value by the three-valued logic
 * of Media Queries 4, given that of each term and media type. It shares no code with the evaluator.
 */
export function queryLists(terms, types = ['all', 'screen', 'print', 'tv']) {
  const leaf = (text) => ({ text, names: text.match(/--\w+/g) ?? [], valueIn: (read) => read(text) });
  const wrap = (before, inner, after = '') => ({ ...inner, text: before + inner.text + after });
  const not = (inner) => ({
    ...wrap('not ', inner),
    valueIn: (read) => (inner.valueIn(read) === null ? null : !inner.valueIn(read)),
  });
  const join = (separator, parts) => ({
    text: parts.map(({ text }) => text).join(separator),
    names: parts.flatMap(({ names }) => names),
    valueIn(read) {
      const values = parts.map((part) => part.valueIn(read));
      const decisive = separator !== ' and ';
      return values.includes(decisive) ? decisive : values.includes(null) ? null : !decisive;
    },
  });
  const several = (item) => fc.array(item, { minLength: 1, maxLength: 3 });

  const { condition, withoutOr } = fc.letrec((tie) => ({
    inParens: fc.oneof(
      { maxDepth: 3 },
      { weight: 2, arbitrary: fc.constantFrom(...terms).map(leaf) },
      tie('condition').map((inner) => wrap('(', inner, ')')),
    ),
    withoutOr: fc.oneof(
      tie('inParens').map(not),
      several(tie('inParens')).map((parts) => join(' and ', parts)),
    ),
    condition: fc.oneof(
      tie('withoutOr'),
      several(tie('inParens')).map((parts) => join(' or ', parts)),
    ),
  }));
  const typed = fc
    .tuple(fc.constantFrom('', 'only ', 'not '), fc.constantFrom(...types), fc.option(withoutOr, { freq: 2 }))
    .map(([prefix, type, rest]) => {
      const query = rest ? join(' and ', [leaf(type), rest]) : leaf(type);
      return prefix === 'not ' ? not(query) : wrap(prefix, query);
    });
  const query = fc.oneof({ weight: 3, arbitrary: condition }, typed);
  return fc.array(query, { minLength: 1, maxLength: 2 }).map((parts) => join(', ', parts));
}

/** Text put together from pieces, most of which is malformed. */
export const soup = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: 'max' }).map((parts) => parts.join(''));
