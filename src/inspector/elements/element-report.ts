import type { Analysis } from '../../analysis/analysis.ts';
import { authoredQuery, contextOf } from '../../analysis/compiled/forcing.ts';
import { changesToMatch } from '../../analysis/emulations.ts';
import { Names } from '../../analysis/entries.ts';
import { explain } from '../../analysis/explain.ts';
import type { Occurrence } from '../../analysis/facts.ts';
import { getOrInsert } from '../../collections/maps.ts';
import type { QueryNode } from '../../query/ast.ts';
import type { ExplainedTerm, Location } from '../../report/report.ts';
import type { Beaten, ElementBlock, ElementReport } from '../../report/snapshot.ts';
import { compile } from '../../resolve/compile.ts';
import { join, toQuery } from '../../resolve/condition.ts';
import { widthsOf } from '../../states/widths.ts';
import { situationOf } from '../cures.ts';
import { declaredNames, defeatsIn, queryOf } from '../layout-problems/never-wins.ts';
import type { Model } from '../model.ts';
import { countHiddenSheets, type Style, stylesOf } from './styles.ts';

const MAX_BLOCKS = 200;
const MAX_TEXT = 4000;

interface AuthoredQuery {
  query: QueryNode;
  names: Names;
  text: string;
  location: Location | null;
  inferred: boolean;
  /** The same for all the rules that a compiler made of one. */
  source: unknown;
}

/** A rule's query as it was authored, with the names that it is read in. */
export function conditionOf(occurrence: Occurrence, analysis: Analysis): AuthoredQuery {
  const live = analysis.namesOf(occurrence.scope);
  const [authorship] = analysis.authorships.get(occurrence) ?? [];
  const { list, use } = occurrence;
  if (!authorship)
    return {
      query: list.root,
      names: live,
      text: list.text,
      location: use.location,
      inferred: false,
      source: use,
    };
  const { compiledRule, build } = authorship;
  const names = new Names(contextOf(build, compiledRule, live.context), live);
  const query = authoredQuery(compiledRule);
  for (const name of compiledRule.chain.flatMap((block) => block.list.names)) {
    const entry = authorship.names.own.get(name);
    if (entry && !compiledRule.left.has(name)) names.own.set(name, entry);
  }
  const [block] = compiledRule.chain;
  const text = compiledRule.chain.map((each) => each.list.text).join(' and ');
  return {
    query,
    names,
    text,
    location: block?.location ?? null,
    inferred: !!block?.inferred,
    source: block,
  };
}

/** The terms at the end of the way that decides. */
function decidersIn(term: ExplainedTerm): ElementBlock['deciders'] {
  const next = term.children.filter(({ decisive }) => decisive);
  const { text, value, note } = term;
  return next.length ? next.flatMap(decidersIn) : [{ text, value, note }];
}

function beatenOf(style: Style, model: Model): Beaten | undefined {
  const defeat = defeatsIn(model).get(style);
  if (!defeat) return undefined;
  const { text, location } = queryOf(model, defeat.by);
  const selector = (defeat.by.around.selector ?? '').slice(0, MAX_TEXT);
  return {
    properties: declaredNames(style, defeat.properties),
    selector,
    query: text.slice(0, MAX_TEXT),
    location,
  };
}

/** Every rule under a media query that matches the element, applying now or not. */
export function reportOn(
  element: Element,
  model: Model,
): Pick<ElementReport, 'blocks' | 'more' | 'unreached'> {
  const { analysis, viewport, page } = model;
  const situation = situationOf(model);

  // The pieces of a rule that a compiler split all come from one authored block, which is shown once.
  const groups = new Map<unknown, { conditions: AuthoredQuery[]; styles: Style[] }>();
  for (const style of stylesOf(model).of(element)) {
    const all = style.around.queries
      .filter((each) => !each.repeated || analysis.authorships.has(each))
      .map((each) => conditionOf(each, analysis));
    if (all.length < style.around.queries.length) continue;
    const conditions = [...new Map(all.map((each) => [each.source, each])).values()];
    const key = conditions.at(-1)?.source;
    getOrInsert(groups, key, () => ({ conditions, styles: [] as Style[] })).styles.push(style);
  }

  const blocks = [...groups.values()]
    .slice(0, MAX_BLOCKS)
    .map(({ conditions, styles: members }): ElementBlock => {
      const trees = conditions.map(({ query, names }) => explain({ root: query }, names, viewport.now));
      const failing = trees.find(({ value }) => value !== true);
      const parts = conditions.map(({ query, names }) => compile(query, true, names.context));
      const rules = members.map((style) => ({
        selectors: (style.around.written.length ? style.around.written : [':scope']).map((each) =>
          each.slice(0, MAX_TEXT),
        ),
        declarations: style.rule.style.cssText.slice(0, MAX_TEXT),
        blocks: style.around.blocks,
        beaten: beatenOf(style, model),
      }));
      return {
        queries: conditions.map(({ text }) => text.slice(0, MAX_TEXT)),
        inferred: conditions.some(({ inferred }) => inferred),
        value: failing ? failing.value : true,
        deciders: (failing ? [failing] : trees).flatMap(decidersIn).slice(0, 8),
        location: conditions.at(-1)?.location ?? null,
        widths: widthsOf(toQuery(join('and', parts, viewport.now)), situation.browser),
        cure: failing ? changesToMatch(conditions, situation) : null,
        rules: [...new Map(rules.map((rule) => [JSON.stringify(rule), rule])).values()].slice(0, MAX_BLOCKS),
      };
    });
  return {
    blocks,
    more: groups.size - blocks.length,
    unreached: countHiddenSheets(page),
  };
}
