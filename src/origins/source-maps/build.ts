// Works out, from what the maps hold, which definitions each sheet's compiler had.
import { compiledNames } from '../../analysis/compiled/compiler.ts';
import type { Build, BuiltDefinition } from '../../analysis/facts.ts';
import { parseDefinitionQuery } from '../../query/parse.ts';
import { fileNameOf } from '../../report/phrases.ts';
import { compiledConstant } from '../../states/terms.ts';
import { builtDefinitionsIn } from '../authored-rules.ts';
import { keptBy } from '../build-reader.ts';
import type { PageSheet } from '../page-sheet.ts';
import type { MappedSheet } from './mapped-rules.ts';

const inferred = (name: string, query: string | null): BuiltDefinition => ({
  name,
  origin: 'source-map',
  query: query ?? '',
  list: query === null ? null : parseDefinitionQuery(query),
  location: null,
  inferred: true,
});

/** A definition that several sheets share is one object. A sheet whose map tells of no name gets no build. */
export function readBuilds(
  mapped: (MappedSheet & { sheet: PageSheet })[],
  known: ReadonlyMap<string, BuiltDefinition>,
): Map<PageSheet, Build[]> {
  const shared = new Map<string, BuiltDefinition>();
  const share = (key: string, definition: BuiltDefinition): BuiltDefinition => {
    if (!shared.has(key)) shared.set(key, definition);
    return shared.get(key) as BuiltDefinition;
  };
  const anywhere = new Map([...known].filter(([, { list }]) => list));
  const stages = mapped.map((compiledRules) => {
    const { written, inForce } = builtDefinitionsIn(compiledRules.sources, 'source-map', (each) => {
      const { url = '', line, column } = each.location ?? {};
      // Each map may spell the path of a shared file in its own way.
      return share(JSON.stringify([fileNameOf(url), line, column, each.name, each.query]), each);
    });
    for (const [name, definition] of inForce) anywhere.set(name, definition);
    return {
      compiledRules,
      written,
      inForce,
      clues: new Map([
        ...rulesWithOneName(compiledRules),
        ...compiledRules.hints.map(({ name, list }) => [name, list.text] as const),
      ]),
    };
  });

  for (const { inForce, clues } of stages) {
    for (const [name, query] of clues) {
      const definition = inForce.get(name) ?? anywhere.get(name);
      if (definition && !definition.list)
        Object.assign(definition, { list: parseDefinitionQuery(query), inferred: true });
      if (!definition) inForce.set(name, share(`${name} ${query}`, inferred(name, query)));
    }
  }
  for (const definition of shared.values())
    if (!anywhere.has(definition.name)) anywhere.set(definition.name, definition);

  const builds = new Map<PageSheet, Build[]>();
  for (const {
    compiledRules: { sheet, compiledRules, lost },
    written,
    inForce,
  } of stages) {
    const resolved = new Set(
      [...compiledRules.values()].flatMap((compiledRule) => [
        ...compiledNames(compiledRule),
        ...compiledRule.merged.flatMap(({ list }) => list.names),
      ]),
    );
    const needed = new Set([...inForce.keys(), ...resolved]);
    for (const name of needed) {
      const definition =
        inForce.get(name) ??
        anywhere.get(name) ??
        (resolved.has(name) ? share(name, inferred(name, null)) : null);
      if (definition) inForce.set(name, definition);
      for (const other of definition?.list?.names ?? []) needed.add(other);
    }
    // The readable copy of a sheet from another origin has the same text and map, and rule objects of its own.
    const byStart = new Map([...compiledRules].map(([{ start }, compiledRule]) => [start, compiledRule]));
    const onPage = sheet.rules.flatMap(({ written: use, occurrence: compiled }) => {
      const compiledRule = use && byStart.get(use.start);
      return compiledRule ? { ...compiledRule, compiled } : [];
    });
    if (inForce.size || onPage.length)
      builds.set(sheet, [{ written, inForce, compiledRules: onPage, lost, kept: keptBy(sheet) }]);
  }
  return builds;
}

/** For each name that is a rule's whole authored query, what the compiler made of that. */
function rulesWithOneName({ compiledRules }: MappedSheet): Map<string, string> {
  // A rule that was split stands for its block only together with the other parts.
  const split = new Set<unknown>();
  for (const [rule, { chain }] of compiledRules)
    if (rule.parent && compiledRules.get(rule.parent)?.chain[0] === chain[0]) split.add(chain[0]);

  const found = new Map<string, string>();
  for (const [rule, compiledRule] of compiledRules) {
    const [block, folded] = compiledRule.chain;
    const root = block?.list.root;
    if (folded || split.has(block) || root?.kind !== 'feature' || root.context !== 'boolean') continue;
    // A mixin that is included under another query has that one in its compiled text too. The shortest has least.
    const isShorter = rule.prelude.length < (found.get(root.name)?.length ?? Number.POSITIVE_INFINITY);
    if (compiledNames(compiledRule).length && isShorter)
      found.set(root.name, `${compiledConstant(rule.prelude) ?? rule.prelude}`);
  }
  return found;
}
