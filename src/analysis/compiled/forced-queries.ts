import type { CompiledRule, Facts, Occurrence, QueryTester } from '../facts.ts';
import { Resolvers } from '../resolvers.ts';
import { compilationsOf } from './compiler.ts';
import { forcedQuery } from './forcing.ts';

/** The compiled rules that the forced names move, each with the query that it should have. */
export function forcedQueriesOf(
  facts: Facts,
  tester: QueryTester,
): Map<Occurrence, { query: string; contents: CompiledRule['contents'] }> {
  const scopes = new Resolvers(facts, tester);
  const { environment, emulation } = scopes;
  const moves = new Map<Occurrence, { query: string; contents: CompiledRule['contents'] }>();
  for (const build of compilationsOf(facts.builds, environment, emulation)) {
    for (const compiledRule of build.compiledRules) {
      const { compiled } = compiledRule;
      const query =
        !moves.has(compiled) &&
        forcedQuery(build, compiledRule, emulation, scopes.resolverOf(compiled.scope));
      if (query) moves.set(compiled, { query, contents: compiledRule.contents });
    }
  }
  return moves;
}
