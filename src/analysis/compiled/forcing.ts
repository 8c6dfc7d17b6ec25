// What forcing a name does to the rules that a build compiled.
import { isForced } from '../../features/emulation.ts';
import type { QueryList, QueryNode } from '../../query/ast.ts';
import { parseQueryList } from '../../query/parse.ts';
import { withoutSpaces } from '../../query/tokens.ts';
import type { Emulation } from '../../report/handle.ts';
import { type Context, compile, UNKNOWN } from '../../resolve/compile.ts';
import { toQuery } from '../../resolve/condition.ts';
import { hasVariables } from '../../source/dialects.ts';
import { compiledConstant } from '../../states/terms.ts';
import type { CompiledRule } from '../facts.ts';
import { type Compilation, compiledNames, reach } from './compiler.ts';

/** Why a compiled rule may not follow a forced name. */
export type Obstacle =
  | { kind: 'merged' | 'lost' | 'variable' | 'joined' }
  | { kind: 'unknown-name' | 'hidden-read'; name: string };

/**
 * The forced names that each inferred name may read. Its query is known only as compiled, so forcing can't reach into
 * it. One that holds every term of a forced name may have been written with that name.
 */
export function hiddenReads(build: Compilation, emulation: Emulation): Map<string, string[]> {
  const termsOf = ({ terms }: QueryList): string[] => terms.map(({ text }) => withoutSpaces(text));
  const forced = Object.keys(emulation).flatMap((name) => {
    const list = isForced(emulation, name) && build.inForce.get(name)?.list;
    const terms = list ? termsOf(parseQueryList(toQuery(build.plain.compile(list)))) : [];
    return terms.length ? { name, terms } : [];
  });
  const found = new Map<string, string[]>();
  for (const { name, list, inferred } of forced.length ? build.inForce.values() : []) {
    if (!inferred || !list || isForced(emulation, name)) continue;
    const own = termsOf(list);
    const read = forced.filter(({ terms }) => terms.every((term) => own.includes(term)));
    found.set(
      name,
      read.map((each) => each.name),
    );
  }
  return found;
}

/** Why the authored query can't simply take the compiled one's place, if so. */
export function obstacleTo(
  build: Compilation,
  compiledRule: CompiledRule,
  forced?: Emulation,
): Obstacle | null {
  const { chain, merged, compiled } = compiledRule;
  if (
    !compiledRule.contents &&
    merged.some(({ list }) => withoutSpaces(list.text) !== withoutSpaces(chain[0]?.list.text ?? ''))
  )
    return { kind: 'merged' };
  const name = [...reach(build, compiledNames(compiledRule), forced)].find(
    (each) => build.inForce.get(each)?.list === null && !isForced(forced, each),
  );
  if (name) return { kind: 'unknown-name', name };
  if (!chain.some(({ preprocessed }) => preprocessed)) return null;
  if (chain.some(({ list }) => hasVariables(list.text))) return { kind: 'variable' };
  const expanded = parseQueryList(toQuery(compile(authoredQuery(compiledRule), true, build.plain)));
  return testsIn(compiled.list) > testsIn(expanded) ? { kind: 'joined' } : null;
}

/** How many distinct comparisons a list makes. */
function testsIn({ terms }: QueryList): number {
  const features = terms.flatMap((term) =>
    term.kind === 'feature' && compiledConstant(term.text) === undefined ? term : [],
  );
  return [...new Map(features.map((term) => [term.text, term])).values()].reduce(
    (sum, term) => sum + (term.comparisons.length || 1),
    0,
  );
}

export function authoredQuery({ chain }: CompiledRule): QueryNode {
  const operands = chain.map(({ list }) => list.root);
  const text = chain.map(({ list }) => list.text).join(' and ');
  return operands.length === 1 ? (operands[0] as QueryNode) : { kind: 'and', text, operands };
}

/** A name that the build left in the query means what it means on the page, and not what it meant in the build. */
export function contextOf(build: Compilation, compiledRule: CompiledRule, live: Context): Context {
  const names = compiledNames(compiledRule);
  return {
    environment: build.forced.environment,
    meaningOf: (feature) => (names.includes(feature.name) ? build.forced : live).meaningOf(feature),
  };
}

/** The query that a compiled rule should have while these names are forced. Null leaves it as it is. */
export function forcedQuery(
  build: Compilation,
  compiledRule: CompiledRule,
  emulation: Emulation,
  live: Context,
): string | null {
  if (![...reach(build, compiledNames(compiledRule))].some((name) => isForced(emulation, name))) return null;
  const context = contextOf(build, compiledRule, live);
  const query = authoredQuery(compiledRule);
  const obstacle = obstacleTo(build, compiledRule, emulation);
  if (!obstacle) return toQuery(compile(query, true, context));
  // Whatever else is in the query, one that needs a name that is forced false can't match.
  const settled = compile(query, false, {
    ...context,
    meaningOf: (feature) => (feature.name in emulation ? context.meaningOf(feature) : UNKNOWN),
  });
  return obstacle.kind !== 'merged' && settled === true ? 'not all' : null;
}
