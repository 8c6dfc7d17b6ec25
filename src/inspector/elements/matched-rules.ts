// The rules of one element, with their declarations as they were written, and where.

import { getOrInsert, groupBy } from '../../collections/maps.ts';
import { originOfOffset } from '../../origins/source-maps/position.ts';
import { declarationsIn, type WrittenDeclaration } from '../../query/declarations.ts';
import type { ScannedRule } from '../../query/scan.ts';
import type { Location } from '../../report/report.ts';
import type { MatchedRule } from '../../report/styles.ts';
import { compile } from '../../resolve/compile.ts';
import { join, toQuery } from '../../resolve/condition.ts';
import type { ContentView, PageView } from '../../runtime/view.ts';
import { widthsOf } from '../../states/widths.ts';
import { rulesOf } from '../live-rules.ts';
import { locate } from '../locations.ts';
import type { Model } from '../model.ts';
import { conditionOf } from './element-report.ts';
import { partsOf } from './selectors.ts';
import { allStylesOf, matches, type Style } from './styles.ts';

/** What is left of a selector when the ways of writing it are taken out. */
const essenceOf = (selector: string): string =>
  selector
    .replace(/\/\*.*?\*\//gs, '')
    .replace(/[\s"'*&]|(?<=:):/g, '')
    .toLowerCase();

const writtenByContent = new WeakMap<ContentView, Map<string, ScannedRule[]>>();
const liveBySheet = new WeakMap<CSSRuleList, { length: number; rules: Map<string, CSSStyleRule[]> }>();

function liveRulesIn(list: CSSRuleList): CSSStyleRule[] {
  return [...list].flatMap((rule) => [
    ...(rule.type === 1 ? [rule as CSSStyleRule] : []),
    ...('cssRules' in rule && rule.type !== 7 ? liveRulesIn(rule.cssRules as CSSRuleList) : []),
  ]);
}

/** The nth rule with some selector in the CSSOM is the nth with it in the text, where both have equally many. */
function writtenRuleOf({ sheet: { sheet }, rule }: Style): ScannedRule | undefined {
  const [{ content }, list] = [sheet, rulesOf(sheet)];
  // Declarations after a nested rule are a rule of their own in the CSSOM.
  const live = (rule.selectorText === undefined ? rule.parentRule : rule) as CSSStyleRule | null;
  if (!content || !list || !live?.selectorText) return undefined;
  const { text } = content.source;
  const written = getOrInsert(writtenByContent, content, () =>
    groupBy(
      content.allRules().filter(({ keyword }) => !keyword),
      ({ start }) => essenceOf(text.slice(start, text.indexOf('{', start))),
    ),
  );
  if (liveBySheet.get(list)?.length !== list.length)
    liveBySheet.set(list, {
      length: list.length,
      rules: groupBy(liveRulesIn(list), ({ selectorText }) => essenceOf(selectorText)),
    });
  const key = essenceOf(live.selectorText);
  const [twins = [], candidates = []] = [liveBySheet.get(list)?.rules.get(key), written.get(key)];
  return twins.length === candidates.length ? candidates[twins.indexOf(live)] : undefined;
}

const scratch = (): CSSStyleDeclaration => document.createElement('i').style;

/** The last of each property that the browser has taken. They have no place where the rule isn't in the text. */
function declarationsOf(
  style: Style,
): (Pick<WrittenDeclaration, 'property' | 'value'> & Partial<WrittenDeclaration>)[] {
  const written = writtenRuleOf(style);
  const text = style.sheet.sheet.content?.source.text;
  const live = style.rule.style;
  const serialized = (): WrittenDeclaration[] => declarationsIn(`{${live.cssText}}`, 0);
  if (!written || !text) return serialized().map(({ property, value }) => ({ property, value }));
  const test = scratch();
  const taken = declarationsIn(text, written.start, written.end).filter(({ property, value }) => {
    test.cssText = `${property}: ${value}`;
    return !property.startsWith('--') && [...test].some((longhand) => [...live].includes(longhand));
  });
  return [...new Map(taken.map((each) => [each.property, each])).values()];
}

async function locationOf(
  style: Style,
  property: string,
  model: Model,
  view: PageView,
): Promise<Location | null> {
  const { start, end } = declarationsOf(style).find((each) => each.property === property) ?? {};
  const { sheet, place } = style.sheet;
  if (start === undefined || end === undefined || !sheet.content) return null;
  const { source } = sheet.content;
  const mapped = await originOfOffset(source, start, property, view.natives.fetch);
  // Marks tell where the query was written, and no more.
  const query = style.around.queries.at(-1);
  const marked =
    query && model.analysis.authorships.get(query)?.find(({ build }) => build.written[0]?.origin === 'build');
  return mapped ?? marked?.compiledRule.chain[0]?.location ?? locate(place, source, { start, end });
}

function holds(rule: CSSRule | null, view: PageView): boolean {
  const { media } = (rule ?? {}) as Partial<CSSMediaRule>;
  return (
    !rule || ((!media || view.natives.matchMedia(media.mediaText).matches) && holds(rule.parentRule, view))
  );
}

export const matchedRulesOf = (element: Element, model: Model, view: PageView): MatchedRule[] =>
  allStylesOf(model)
    .of(element)
    .flatMap((style): MatchedRule | [] => {
      const { around, rule, selectors } = style;
      const parts = partsOf(around.selector ?? '');
      const isPassing = (part: string): boolean =>
        /:(?:hover|active|focus|visited)|::?(?!before|after)(?<=::)/.test(part);
      const fitting = parts.filter(
        (_, index) => matches(element, selectors[index]?.test ?? '') || selectors[index]?.host,
      );
      const selector = (fitting.length ? fitting : parts).find((part) => !isPassing(part))?.trim();
      if (!selector) return [];
      const sheetMedia = rule.parentStyleSheet?.media.mediaText;
      return {
        style: rule.style,
        selector,
        applies: holds(rule, view) && (!sheetMedia || view.natives.matchMedia(sheetMedia).matches),
        declarations: () => declarationsOf(style),
        locate: (property) => locationOf(style, property, model, view),
        query() {
          const all = around.queries.map((each) => conditionOf(each, model.analysis));
          const conditions = [...new Map(all.map((each) => [each.source, each])).values()];
          if (!conditions.length) return null;
          const compiled = conditions.map(({ query, names }) => compile(query, true, names.context));
          return {
            text: conditions.map(({ text }) => text).join(' and '),
            location: conditions.at(-1)?.location ?? null,
            widths: widthsOf(toQuery(join('and', compiled, model.viewport.now)), model.viewport),
          };
        },
      };
    });
