// Makes the problems of a page from the spans of all its views. Those with one cause become one.

import type { Boundary } from '../../report/report.ts';
import { cssOfCure } from '../problem/cure.ts';
import { type Found, type Part, partOf } from '../problem/found.ts';
import { type Explanation, explain, inOrderOfExplaining, keyOfCause, UNEXPLAINED } from './explain.ts';
import { keyOfSpan, type OpenedResult } from './shared.ts';
import { hasWidth, joined, type Span, Sweep, type Widths } from './sweep.ts';
import { SearchEnded, type View } from './tab.ts';
import type { ViewSearch } from './view-search.ts';

/** So many problems of a page get a cause and a cure. The others are told without. */
const MAX_EXPLAINED = 40;

interface ExplainContext {
  views: ViewSearch;
  boundaries: Boundary[];
  areKnown?(parts: Part[]): boolean[];
}

/** A problem that can't be explained in time is told all the same. */
async function explainOnce(
  sweep: Sweep,
  span: Span,
  others: Span[],
  context: ExplainContext,
): Promise<Explanation> {
  const { shared, sheets, viewer, widths } = context.views.context;
  const key = keyOfSpan(sheets, sweep.view, span) + others.map(({ finding }) => finding.key);
  // Only with both its sides searched can a boundary be said to start or end a problem.
  const hasOneSize = sweep.view.height || sweep.view.state.hasOwnSize;
  const boundaries = hasOneSize
    ? []
    : context.boundaries.filter(({ width }) => width > widths[0] && width <= widths[1]);
  viewer.renewDeadline();
  try {
    const explanation = shared.explained.get(key) ?? (await explain(sweep, span, others, boundaries));
    shared.explained.set(key, explanation);
    return explanation;
  } catch (error) {
    if (error instanceof SearchEnded) return UNEXPLAINED;
    throw error;
  }
}

/** The problem of another short window whose cure ends this one too, as when a dialog is too tall for both. */
async function curedBy(found: Found[], sweep: Sweep, { width, finding }: Span): Promise<Found | undefined> {
  const { height, opened } = sweep.view;
  const earlier = found.find(
    ({ view, trial }) => height && view.height && trial && view.opened.at(-1) === opened.at(-1),
  );
  if (!earlier?.trial) return undefined;
  sweep.context.viewer.renewDeadline();
  const sample = await sweep
    .look(width, { cure: earlier.trial })
    .catch((error) => (error instanceof SearchEnded ? null : Promise.reject(error)));
  return sample?.findings.every(({ key }) => key !== finding.key) ? earlier : undefined;
}

/** The sampled widths without the problem, clearest first. */
function soundWidthsNear(
  { width, finding }: Span,
  widths: Span['widths'],
  sweep: Sweep,
  boundaries: number[],
): number[] {
  const overflowsAt = (each: number): boolean =>
    sweep.findingsAt(each).some(({ code }) => code === 'overflow');
  const others = sweep.widths.filter(
    (each) => !hasWidth({ widths }, each) && !(finding.code === 'overflow' && overflowsAt(each)),
  );
  // Just outside its widths a problem has only begun to show, so a little further out is clearer. A boundary is sharp.
  const gapTo = (each: number): number => Math.min(...widths.flat().map((edge) => Math.abs(edge - each)));
  const isAtBoundary = (each: number): boolean =>
    widths.some(
      ([from, to]) =>
        (each === from - 1 && boundaries.includes(from)) || (each === to + 1 && boundaries.includes(each)),
    );
  const cost = (each: number): number =>
    Math.abs(each - width) + (gapTo(each) < 24 && !isAtBoundary(each) ? 100 : 0);
  return others.sort((a, b) => cost(a) - cost(b));
}

type Told = Pick<Found, 'cause' | 'cure' | 'trial'>;

const isSameProblem = (first: Found, { cause, trial }: Told, view: View): boolean =>
  !!(cause && first.cause && keyOfCause(first.cause) === keyOfCause(cause)) ||
  (first.view === view && !!trial && first.trial?.css === trial.css);

/** What shows again at other widths, in a short window or in another state is told once, with a cure for all of it. */
function absorb(
  first: Found,
  other: Told & Pick<Found, 'view' | 'widths' | 'parts'>,
  searched: Widths[0],
): void {
  const { view, trial, cure } = first;
  const isSameScreen = view.state === other.view.state && view.height === other.view.height;
  const isSameCure = isSameScreen && !!trial && trial.css === other.trial?.css;
  const isOneRule = trial && cure === cssOfCure(trial, view, first.widths, searched);
  first.parts.push(...other.parts);
  if (view === other.view || isSameCure) first.widths = joined([...first.widths, ...other.widths]);
  if (isOneRule && isSameCure) first.cure = cssOfCure(trial, view, first.widths, searched);
  else if (cure && other.cure && !cure.includes(other.cure)) first.cure = `${cure} ${other.cure}`;
}

/** Adds them to `found`. Those of a baseline are not explained. */
export async function explainAll(
  all: OpenedResult['views'],
  found: Found[],
  context: ExplainContext,
): Promise<void> {
  const { views, areKnown } = context;
  const parts = new Map(
    all.flatMap(({ view, spans }) => spans.map((span) => [span, partOf(span, view)] as const)),
  );
  const answers = areKnown?.([...parts.values()]) ?? [];
  const known = new Set([...parts.keys()].filter((_, index) => answers[index]));
  let explained = 0;
  for (const { view, spans } of all.filter((each) => each.spans.length)) {
    const sweep =
      views.searched.find((each) => each.spans === spans)?.sweep ?? new Sweep(view, views.context);
    const fresh: Found[] = [];
    let left = inOrderOfExplaining(spans);
    for (let [span] = left; span; [span] = left) {
      const isKnown = known.has(span);
      const others = left.slice(1).filter((each) => known.has(each) === isKnown);
      const cured = isKnown ? undefined : await curedBy(found, sweep, span);
      const { ends, ...explanation } =
        isKnown || cured || explained++ >= MAX_EXPLAINED
          ? UNEXPLAINED
          : await explainOnce(sweep, span, others, context);
      const members = [span, ...others.filter(({ finding }) => ends.includes(finding.key))];
      const widths = joined(members.flatMap((each) => each.widths));
      const ownParts = members.map((each) => parts.get(each) as Part);
      left = left.filter((each) => !members.includes(each));
      const twin = cured ?? [...found, ...fresh].find((each) => isSameProblem(each, explanation, view));
      if (twin) absorb(twin, { ...explanation, view, widths, parts: ownParts }, views.context.widths);
      else
        fresh.push({
          ...structuredClone(explanation),
          ...{ view, span, widths, isKnown, parts: ownParts },
          members: members.map(({ finding }) => finding),
          soundWidths: soundWidthsNear(span, widths, sweep, views.context.boundaries),
        });
    }
    found.push(...fresh.sort((a, b) => (a.widths[0]?.[0] ?? 0) - (b.widths[0]?.[0] ?? 0)));
  }
}
