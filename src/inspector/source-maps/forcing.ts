import type { Emulation } from '../../protocol.ts';
import type { MediaQueryList, Query } from '../../query/ast.ts';
import { parseQueryList } from '../../query/parse.ts';
import type { ScannedRule } from '../../query/scan.ts';
import { type Context, compile, UNKNOWN } from '../../resolve/compile.ts';
import { toQuery } from '../../resolve/condition.ts';
import type { Evaluator } from '../../runtime/evaluator.ts';
import type { Sheet } from '../../runtime/sheets/sheet.ts';
import { liveRulesOf } from '../live-rules.ts';
import { type Build, compiledNames } from './build.ts';
import { hasVariables } from './dialects.ts';
import type { Tie } from './ties.ts';

/** The names that these read, directly or not, themselves included. */
export function reach(build: Build, names: string[], stopAt?: Emulation): Set<string> {
  const found = new Set(names);
  for (const name of found) {
    if (typeof stopAt?.[name] !== 'boolean')
      for (const other of build.inForce.get(name)?.list?.names ?? []) found.add(other);
  }
  return found;
}

const squeeze = ({ text }: { text: string }): string => text.replace(/\s+/g, '');

/**
 * The forced names that each inferred name may read. Its query is known only as compiled, so forcing can't reach into
 * it. One that holds every term of a forced name may have been written with that name.
 */
export function hiddenReads(build: Build, emulation: Emulation): Map<string, string[]> {
  const isForced = (name: string): boolean => typeof emulation[name] === 'boolean';
  const forced = [...build.inForce.values()].flatMap(({ name, list }) => {
    const terms = list && isForced(name) ? parseQueryList(toQuery(build.plain.compile(list))).terms : [];
    return terms.length ? { name, terms: terms.map(squeeze) } : [];
  });
  const found = new Map<string, string[]>();
  for (const { name, list, inferred } of forced.length ? build.inForce.values() : []) {
    if (!inferred || !list || isForced(name)) continue;
    const own = list.terms.map(squeeze);
    const read = forced.filter(({ terms }) => terms.every((term) => own.includes(term)));
    found.set(
      name,
      read.map((each) => each.name),
    );
  }
  return found;
}

export const MERGED = 'the build merged it with a rule that has another query';

/** Why the authored query can't simply take the compiled one's place, if so. */
export function obstacleTo(build: Build, rule: ScannedRule, tie: Tie, forced?: Emulation): string | null {
  const { chain, merged } = tie;
  if (merged.some(({ list }) => squeeze(list) !== squeeze(chain[0]?.list as MediaQueryList))) return MERGED;
  const unknown = [...reach(build, compiledNames(tie), forced)].find(
    (name) => !build.inForce.get(name)?.list && typeof forced?.[name] !== 'boolean',
  );
  if (unknown) return `no source map says what ${unknown} means`;
  if (!chain.some(({ source }) => source.preprocessed)) return null;
  if (chain.some(({ list }) => hasVariables(list.text)))
    return 'its query holds a variable of the preprocessor';
  const expanded = parseQueryList(toQuery(compile(authoredQuery(tie), true, build.plain)));
  return testsIn(parseQueryList(rule.prelude)) > testsIn(expanded)
    ? 'the preprocessor joined it with the query around its mixin'
    : null;
}

/** How many distinct comparisons a list makes. postcss-custom-media spells true and false as tests of `color`. */
function testsIn({ terms }: MediaQueryList): number {
  const features = terms.flatMap((term) =>
    term.kind === 'feature' && !term.text.includes('2147477350') ? term : [],
  );
  return [...new Map(features.map((term) => [term.text, term])).values()].reduce(
    (sum, term) => sum + (term.comparisons.length || 1),
    0,
  );
}

const authoredQuery = ({ chain }: Tie): Query => ({
  kind: 'and',
  text: '',
  operands: chain.map(({ list }) => list.root),
});

/** The query that a compiled rule should have while these names are forced. Null leaves it as it is. */
function forcedQuery(
  build: Build,
  rule: ScannedRule,
  tie: Tie,
  emulation: Emulation,
  live: Context,
): string | null {
  const names = compiledNames(tie);
  if (![...reach(build, names)].some((name) => typeof emulation[name] === 'boolean')) return null;
  // A name that the build left in the query means what it means on the page, and not what a map says.
  const context: Context = {
    environment: build.forced.environment,
    meaningOf: (feature) => (names.includes(feature.name) ? build.forced : live).meaningOf(feature),
  };
  const query = authoredQuery(tie);
  const condition = compile(query, true, context);
  const obstacle = obstacleTo(build, rule, tie, emulation);
  if (!obstacle) return toQuery(condition);
  // Whatever else is in the query, one that needs a name that is forced false can't match.
  const settled = compile(query, false, {
    ...context,
    meaningOf: (feature) => (feature.name in emulation ? context.meaningOf(feature) : UNKNOWN),
  });
  return obstacle !== MERGED && settled === true ? 'not all' : null;
}

/** Moves the compiled rules that were written with a forced name, and puts them back. */
export class Forcing {
  private moved = new Map<MediaList, { sheet: Sheet; query: string }>();

  constructor(private readonly evaluator: Evaluator) {}

  get isIdle(): boolean {
    return !this.moved.size;
  }

  apply(builds: Build[]): void {
    const { evaluator } = this;
    const { emulation } = evaluator.environment;
    const wanted: typeof this.moved = new Map();
    for (const build of builds) {
      const { sheet } = build;
      const live = sheet.slots.resolver;
      if (!live || !build.ties.size) continue;
      // The twin of a sheet from another origin has the same text and map, and rule objects of its own.
      const ties = new Map([...build.ties].map(([{ start }, tie]) => [start, tie]));
      for (const { scanned, media } of liveRulesOf(sheet, evaluator)) {
        const tie = scanned && ties.get(scanned.start);
        const query = scanned && tie && forcedQuery(build, scanned, tie, emulation, live);
        if (query && media) wanted.set(media, { sheet, query });
        else if (query && !sheet.wanted) {
          sheet.wanted = true;
          evaluator.retry();
        }
      }
    }
    const touched = new Set<Sheet>();
    const move = (media: MediaList, sheet: Sheet, query: string | null): void => {
      if (sheet.slots.substitute(media, query)) touched.add(sheet);
    };
    for (const [media, { sheet }] of this.moved) if (!wanted.has(media)) move(media, sheet, null);
    for (const [media, { sheet, query }] of wanted) move(media, sheet, query);
    for (const sheet of touched) sheet.slots.apply();
    this.moved = wanted;
  }
}
