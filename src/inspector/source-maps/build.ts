import { fileNameOf } from '../../phrases.ts';
import type { Emulation } from '../../protocol.ts';
import type { MediaQueryList } from '../../query/ast.ts';
import type { WrittenDefinition } from '../../query/definition.ts';
import { parseDefinitionQuery } from '../../query/parse.ts';
import type { Environment } from '../../resolve/compile.ts';
import { type Candidate, Resolver } from '../../resolve/resolver.ts';
import type { Sheet } from '../../runtime/sheets/sheet.ts';
import { hasVariables } from './dialects.ts';
import type { MapLibrary } from './library.ts';
import type { Source } from './sources.ts';
import type { Tie, Ties } from './ties.ts';

/** A definition that a build had. */
export interface BuiltDefinition {
  name: string;
  /** Where it is written, unless no source holds it. */
  origin: { source: Source; written: WrittenDefinition } | null;
  /** What it means. Null if neither its source nor a compiled rule tells. */
  list: MediaQueryList | null;
  inferred: boolean;
}

/** One compiled sheet, with the names that its compiler knew. */
export interface Build extends Ties {
  sheet: Sheet;
  /** Every definition in its sources. */
  written: BuiltDefinition[];
  /** The definition that each name had. */
  inForce: Map<string, BuiltDefinition>;
  /** The names as the compiler saw them, and the same with the forced ones changed. */
  plain: Resolver;
  forced: Resolver;
}

/** The names in a tie's authored query that are gone from the compiled one. */
export function compiledNames({ chain, left }: Tie): string[] {
  return [...new Set(chain.flatMap(({ list }) => list.names))].filter((name) => !left.has(name));
}

/** Works out what each mapped sheet's compiler knew. A definition that several sheets share is one object. */
export function readBuilds(
  sheets: Sheet[],
  library: MapLibrary,
  environment: Environment,
  emulation: Emulation,
): Build[] {
  const mapped = sheets.flatMap((sheet) => {
    const state = library.get(sheet);
    return state && 'ties' in state ? { sheet, ...state } : [];
  });

  const shared = new Map<string, BuiltDefinition>();
  const share = (key: string, definition: BuiltDefinition): BuiltDefinition => {
    if (!shared.has(key)) shared.set(key, definition);
    return shared.get(key) as BuiltDefinition;
  };
  const anywhere = new Map<string, BuiltDefinition>();
  const stages = mapped.map((ties) => {
    const written = ties.sources.flatMap((source) =>
      source.definitions.map((each) => {
        const { name, list, rule } = each;
        const known = !(source.preprocessed && hasVariables(list.text));
        // Each map may spell the path of a shared file in its own way.
        const key = JSON.stringify([fileNameOf(source.url), rule.start, rule.prelude]);
        return share(key, {
          name,
          origin: { source, written: each },
          list: known ? list : null,
          inferred: false,
        });
      }),
    );
    for (const definition of written) anywhere.set(definition.name, definition);
    return {
      ties,
      written,
      inForce: new Map(written.map((definition) => [definition.name, definition])),
      clues: new Map([
        ...rulesWithOneName(ties),
        ...ties.hints.map(({ name, list }) => [name, list.text] as const),
      ]),
    };
  });

  for (const { inForce, clues } of stages) {
    for (const [name, query] of clues) {
      const definition = inForce.get(name) ?? anywhere.get(name);
      if (definition && !definition.list)
        Object.assign(definition, { list: parseDefinitionQuery(query), inferred: true });
      if (!definition)
        inForce.set(
          name,
          share(`${name} ${query}`, {
            name,
            origin: null,
            list: parseDefinitionQuery(query),
            inferred: true,
          }),
        );
    }
  }
  for (const definition of shared.values())
    if (!anywhere.has(definition.name)) anywhere.set(definition.name, definition);

  return stages.map(({ ties, written, inForce }) => {
    const resolved = [...ties.ties.values()].flatMap((tie) => [
      ...compiledNames(tie),
      ...(tie.merged.length ? tie.merged.flatMap(({ list }) => list.names) : []),
    ]);
    const needed = new Set([...inForce.keys(), ...resolved]);
    const wasResolved = new Set(resolved);
    for (const name of needed) {
      const unknown = { name, origin: null, list: null, inferred: true };
      const definition =
        inForce.get(name) ?? anywhere.get(name) ?? (wasResolved.has(name) ? share(name, unknown) : null);
      if (definition) inForce.set(name, definition);
      for (const other of definition?.list?.names ?? []) needed.add(other);
    }

    const table = new Map<string, Candidate[]>();
    for (const [name, { list }] of inForce) if (list) table.set(name, [{ list, conditions: [] }]);
    const resolver = (forced: Emulation): Resolver =>
      new Resolver(table, {
        knows: (term) => environment.knows(term),
        feature: (name) => environment.feature(name),
        pin: environment.pin,
        override: (name) => (typeof forced[name] === 'boolean' ? forced[name] : undefined),
      });
    return { ...ties, written, inForce, plain: resolver({}), forced: resolver(emulation) };
  });
}

/** How postcss-custom-media spells true and false. */
const CONSTANTS: Partial<Record<string, string>> = {
  '(max-color:2147477350)': 'true',
  '(color:2147477350)': 'false',
};

/** For each name that is a rule's whole authored query, what the compiler made of that. */
function rulesWithOneName({ ties }: Ties): Map<string, string> {
  // A rule that was split stands for its block only together with the other parts.
  const split = new Set<unknown>();
  for (const [rule, { chain }] of ties)
    if (rule.parent && ties.get(rule.parent)?.chain[0] === chain[0]) split.add(chain[0]);

  const found = new Map<string, string>();
  for (const [rule, tie] of ties) {
    const [block, folded] = tie.chain;
    const root = block?.list.root;
    if (folded || split.has(block) || root?.kind !== 'feature' || root.context !== 'boolean') continue;
    // A mixin that is included under another query has that one in its compiled text too. The shortest has least.
    const isShorter = rule.prelude.length < (found.get(root.name)?.length ?? Number.POSITIVE_INFINITY);
    if (compiledNames(tie).length && isShorter)
      found.set(root.name, CONSTANTS[rule.prelude.replace(/\s/g, '')] ?? rule.prelude);
  }
  return found;
}
