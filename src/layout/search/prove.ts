// Tries cures at all the widths of a problem. Where no one change ends it, it adds a second and a third.

import type { Cure, Diagnosis } from '../sample.ts';
import { hasWidth, joined, type Span, Sweep } from './sweep.ts';
import { thinned } from './widths.ts';

/** A cure is tried where the problem is worst, at its ends, in its middle, and at the start of so many layouts. */
const MAX_LAYOUTS = 6;
const MAX_CURES = 6;
/** A cure has at most so many rules, and so many are tried for each after the first. */
const MAX_RULES = 3;
const MAX_NEXT = 4;

/** A finding that a cure has left, or has brought. */
interface Failure {
  key: string;
  width: number;
  /** It is a part of the problem, so a further rule may end it. */
  remains: boolean;
}

export interface Proof {
  cure: Cure;
  /** The keys of all the findings that it ends. */
  ended: string[];
}

/** Null where the view is gone with the cure. */
async function tryAtAllWidths(sweep: Sweep, cure: Cure, spans: Span[]): Promise<Proof | Failure | null> {
  const all = { widths: joined(spans.flatMap(({ widths }) => widths)) };
  const sampled = sweep.widths.filter((width) => hasWidth(all, width));
  const starts = sampled.filter((width) => sweep.context.boundaries.includes(width));
  const middle = all.widths.flatMap(([from, to]) =>
    starts.some((width) => width > from && width < to)
      ? []
      : (sampled.find((width) => width >= from + (to - from) / 3 && width <= to - (to - from) / 3) ?? []),
  );
  const inside = [...middle, ...thinned(starts, MAX_LAYOUTS)];
  const widths = new Set([
    ...spans.slice(0, 1).map(({ width }) => width),
    ...[...all.widths.flat(), ...inside].sort((a, b) => a - b),
  ]);
  const [seen, left] = [new Set<string>(), new Set<string>()];
  for (const width of widths) {
    const sample = await sweep.look(width, { cure });
    if (!sample) return null;
    const findings = sample.findings.filter((finding) => sweep.counts(finding));
    const own = findings.find(({ key }) => spans.some(({ finding }) => finding.key === key));
    if (own) return { key: own.key, width, remains: true };
    // A script may have left something from another width, which is not the cure's doing.
    const unknown = findings.filter(({ key }) => !sweep.at(width, key));
    const without = unknown.length ? ((await sweep.look(width))?.findings ?? []) : [];
    const fresh = unknown.find(({ key }) => !without.some((each) => each.key === key));
    // A box that is too wide hides what is too wide in it.
    if (fresh)
      return {
        key: fresh.key,
        width,
        remains: fresh.code === 'overflow' && spans[0]?.finding.code === 'overflow',
      };
    for (const { key } of sweep.findingsAt(width)) seen.add(key);
    for (const { key } of findings) left.add(key);
  }
  if (sweep.view.opened.length && (await breaksClosedPage(sweep, cure, (spans[0] as Span).width)))
    return null;
  return { cure, ended: [...seen].filter((key) => !left.has(key)) };
}

/** A cure for a menu also applies while that is closed. */
async function breaksClosedPage({ view, context }: Sweep, cure: Cure, width: number): Promise<boolean> {
  const closed = new Sweep({ ...view, opened: [] }, context);
  await closed.sample(width);
  const cured = await closed.look(width, { cure });
  return !!cured?.findings.some((finding) => closed.counts(finding) && !closed.at(width, finding.key));
}

function both(first: Cure, second: Cure): Cure {
  const start = /^[^@{]+\{/.exec(second.css)?.[0];
  const isOneRule = start && first.css.startsWith(start) && first.css.lastIndexOf('{') < start.length;
  return {
    css: isOneRule
      ? `${first.css.slice(0, -2)};${second.css.slice(start.length)}`
      : `${first.css} ${second.css}`,
    host: first.host,
    isSelfLimiting: first.isSelfLimiting && second.isSelfLimiting,
  };
}

async function firstThatHolds(
  sweep: Sweep,
  spans: Span[],
  { cures, firstSteps }: Pick<Diagnosis, 'cures' | 'firstSteps'>,
  rules = 1,
): Promise<Proof | null> {
  const { view, context } = sweep;
  const { viewer } = context;
  let unfinished: (Failure & { cure: Cure }) | undefined;
  for (const cure of [...cures.slice(0, rules > 1 ? MAX_NEXT : MAX_CURES), ...firstSteps]) {
    const result = await tryAtAllWidths(sweep, cure, spans);
    if (result && 'ended' in result) return result;
    if (result?.remains && (rules === 1 || cure !== cures[0])) unfinished ??= { ...result, cure };
  }
  if (!unfinished || rules === MAX_RULES || view.state.theme) return null;
  const { key, width, cure } = unfinished;
  const next =
    (await viewer.show(view, width)) &&
    (await viewer.ask('diagnose', key, { ...viewer.optionsFor(view, width), cure }));
  if (!next) return null;
  const added = (some: Cure[]): Cure[] =>
    some.flatMap((each) => (each.host?.selector === cure.host?.selector ? both(cure, each) : []));
  // The next rule may make the earlier ones needless.
  const cured = [...next.cures.slice(0, 1), ...added(next.cures)];
  return firstThatHolds(sweep, spans, { cures: cured, firstSteps: added(next.firstSteps) }, rules + 1);
}

/** A cure that ends all of `spans` at all their widths, and brings no new finding. */
export async function provenCure(
  sweep: Sweep,
  spans: Span[],
  { cures, firstSteps }: Diagnosis,
): Promise<Proof | null> {
  const lastResorts = cures.filter(({ isLastResort }) => isLastResort);
  const others = cures.filter(({ isLastResort }) => !isLastResort);
  return (
    (await firstThatHolds(sweep, spans, { cures: others, firstSteps })) ??
    firstThatHolds(sweep, spans, { cures: lastResorts, firstSteps: [] })
  );
}
