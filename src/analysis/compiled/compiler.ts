import { isForced } from '../../features/emulation.ts';
import type { Emulation } from '../../report/handle.ts';
import type { Candidate } from '../../resolve/candidates.ts';
import type { Evaluation } from '../../resolve/compile.ts';
import { Resolver } from '../../resolve/resolver.ts';
import type { Build, BuiltDefinition, CompiledRule } from '../facts.ts';

/** A build with its names as the compiler saw them, and the same with the forced ones changed. */
export interface Compilation extends Build {
  plain: Resolver;
  forced: Resolver;
}

export function compilerOf(
  inForce: ReadonlyMap<string, BuiltDefinition>,
  environment: Evaluation,
  emulation: Emulation,
): Resolver {
  const table = new Map<string, Candidate[]>();
  for (const [name, { list }] of inForce) if (list) table.set(name, [{ list, conditions: [] }]);
  return new Resolver(table, {
    ...environment,
    override: (name) => (isForced(emulation, name) ? emulation[name] : undefined),
  });
}

/** Builds that had the very same definitions, as with global data, share their resolvers. */
export function compilationsOf(
  builds: Build[],
  environment: Evaluation,
  emulation: Emulation,
): Compilation[] {
  const known = new Map<Build['inForce'], Pick<Compilation, 'plain' | 'forced'>>();
  return builds.map((build) => {
    const { inForce } = build;
    const resolvers = known.get(inForce) ?? {
      plain: compilerOf(inForce, environment, {}),
      forced: compilerOf(inForce, environment, emulation),
    };
    known.set(inForce, resolvers);
    return { ...build, ...resolvers };
  });
}

/** The names in a rule's authored query that are gone from the compiled one. */
export function compiledNames({ chain, left }: Pick<CompiledRule, 'chain' | 'left'>): string[] {
  return [...new Set(chain.flatMap(({ list }) => list.names))].filter((name) => !left.has(name));
}

/** The names that these read, directly or not, themselves included. Nothing is read through a name in `stopAt`. */
export function reach({ inForce }: Build, names: string[], stopAt?: Emulation): Set<string> {
  const found = new Set(names);
  for (const name of found) {
    if (!isForced(stopAt, name)) for (const other of inForce.get(name)?.list?.names ?? []) found.add(other);
  }
  return found;
}
