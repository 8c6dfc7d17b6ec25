import type { QueryList } from '../query/ast.ts';
import { type Context, compile, UNKNOWN } from '../resolve/compile.ts';
import { type Condition, toQuery } from '../resolve/condition.ts';
import type { Resolver } from '../resolve/resolver.ts';
import type { PageEnvironment } from './environment.ts';

/** What has to stand in a list's place, or null if the browser gives the right answer to the list as it is. */
export type Rewrite = (list: QueryList) => Condition | null;

/** Such a browser may give a name a meaning of its own, so it must not get to read one. */
const READS_NAMES = 'CSSCustomMediaRule' in window;

export function rewriterOf(resolver: Resolver, environment: PageEnvironment): Rewrite {
  const unaided: Context = {
    environment: {
      knows: (term) => environment.browserKnows(term),
      feature: () => null,
      pin: environment.pin,
    },
    meaningOf: () => UNKNOWN,
  };
  return (list) => {
    const condition = resolver.compile(list);
    const query = toQuery(condition);
    const stays =
      !(READS_NAMES && list.names.length) &&
      query === toQuery(compile(list.root, true, unaided)) &&
      environment.convert(list.text) === null &&
      !list.terms.some((term) => term.kind === 'feature' && term.name === 'script');
    return environment.convert(query) ?? (stays ? null : condition);
  };
}
