import { parseQueryList } from '../../query/parse.ts';
import { plural } from '../../report/phrases.ts';
import { needsEvaluator } from '../../resolve/compile.ts';
import { toQuery } from '../../resolve/condition.ts';
import { Resolver } from '../../resolve/resolver.ts';
import { StateSpace } from '../../states/space.ts';
import { hasCompiledConstant } from '../../states/terms.ts';
import type { Facts, Occurrence, Scope } from '../facts.ts';
import type { Resolvers } from '../resolvers.ts';
import type { ProblemList } from './problem-list.ts';

/** Counts the rules that work only because the evaluator runs. */
export function checkDependence(
  { from, occurrences }: Facts,
  scopes: Resolvers,
  problems: ProblemList,
): void {
  if (from.kind !== 'page') return;
  const space = new StateSpace();
  const compilers = new Map<Scope, Resolver>();
  /** The names as a build would compile them: with nothing folded, set by script or emulated. */
  const compilerOf = (scope: Scope): Resolver => {
    const inputs = { ...scopes.environment, knows: () => true, override: () => undefined };
    const compiler =
      compilers.get(scope) ??
      new Resolver(scopes.tableOf(scope), inputs, scope.parent && compilerOf(scope.parent));
    compilers.set(scope, compiler);
    return compiler;
  };
  /** Visitors get such a rule through the compiled one beside it, as with postcss-custom-media's `preserve`. */
  const hasCompiledRule = ({ list, scope, sameContent }: Occurrence): boolean => {
    if (!sameContent?.length) return false;
    const set = space.matching(parseQueryList(toQuery(compilerOf(scope).compile(list))).root);
    return sameContent.some((query) => {
      const other = parseQueryList(query);
      // One part of a split rule means less than the whole, and is known by the constant that stands for the name.
      return (set !== null && space.matching(other.root) === set) || hasCompiledConstant(other);
    });
  };

  const dependent = occurrences.filter(
    (each) =>
      !each.dropped &&
      !each.repeated &&
      each.use.kind !== 'script' &&
      needsEvaluator(each.list, scopes.resolverOf(each.scope)) &&
      !hasCompiledRule(each),
  );
  const rules = new Set(dependent.map(({ use }) => use)).size;
  if (!rules) return;
  const them = rules === 1 ? 'it' : 'them';
  const advice = from.shipsRuntime
    ? `The page ships the runtime script, so visitors get ${them} too, once that has run.`
    : `Visitors without it don't get ${them}. Compile custom media in your build, or ship the runtime script.`;
  const message = `${plural(rules, 'rule')} ${rules === 1 ? 'works' : 'work'} only because the evaluator runs. ${advice}`;
  problems.add({ code: 'needs-evaluator', message, names: [] }, null, {
    rules,
    ...(from.shipsRuntime && { shipsRuntime: true }),
  });
}
