// Resizing is quick, but a script may measure only once, or remember a size. So fresh loads have the last word.

import { groupBy } from '../../collections/maps.ts';
import { countOf, hasWidth, joined, type Span, type Sweep } from './sweep.ts';

/** The first step beyond a width, in pixels. Each further one is twice as long. */
const FIRST_STEP = 32;
/** After so many loads in one view, the ends of its other problems stay as resizing has shown them. */
const MAX_LOADS = 24;

async function shownOnArrival(sweep: Sweep, width: number, spans: Span[]): Promise<Span[]> {
  await sweep.sampleFresh(width);
  return spans.filter(({ finding }) => sweep.at(width, finding.key));
}

/**
 * A stretch may end only because a script has taken a later resize for a reason to close a sidebar. It then ends where
 * there is no breakpoint, at a width that was tried first, or all at once while it is still bad.
 */
async function findRealEnds(sweep: Sweep, span: Span, arrivals: Set<number>): Promise<void> {
  const [stretch] = span.widths;
  if (!stretch || !arrivals.size) return;
  const isOnlyOnArrival = stretch[0] === stretch[1] && arrivals.has(stretch[0]);
  for (const side of [0, 1] as const) {
    const isAbrupt =
      sweep.keepsTraces && (sweep.at(stretch[side], span.finding.key)?.amount ?? 0) > FIRST_STEP;
    const isDoubtful =
      (isAbrupt || !sweep.bisected.has(stretch[side])) &&
      !sweep.context.boundaries.includes(stretch[side] + side);
    if (!isOnlyOnArrival && !isDoubtful) continue;
    const [last, direction] = [sweep.context.widths[side], side ? 1 : -1];
    let sound: number | undefined;
    for (
      let step = 1;
      Math.abs((sound ?? last + direction) - stretch[side]) > 1;
      step = Math.max(FIRST_STEP, 2 * step)
    ) {
      const room = Math.abs(last - stretch[side]);
      const width: number =
        sound === undefined ? stretch[side] + direction * Math.min(step, room) : (stretch[side] + sound) >> 1;
      if ((await shownOnArrival(sweep, width, [span])).length)
        [stretch[side], sweep.context.viewer.remembersResizes] = [width, true];
      else sound = width;
    }
  }
}

/** Adds to `kept` the stretches that a visitor who comes at such a width sees too. The longest are tried first. */
export async function confirm(sweep: Sweep, spans: Span[], kept: Span[]): Promise<void> {
  const { viewer } = sweep.context;
  if (viewer.scripts === 'none') return void kept.push(...spans);
  const arrivals = new Set(viewer.scripts === 'measures' && viewer.tab.load ? sweep.arrivals : []);
  let open = spans.toSorted((a, b) => countOf(b) - countOf(a));
  for (let [first] = open; first; [first] = open) {
    const span = first;
    const fresh = [...sweep.arrivals].filter((each) => hasWidth(span, each));
    const width = fresh.includes(span.width) ? span.width : (fresh[0] ?? span.width);
    const tried = open.filter((each) => hasWidth(each, width));
    const seen = await shownOnArrival(sweep, width, tried);
    // What only one sample has shown may have been on its way somewhere.
    const once = seen.filter((each) => countOf(each) === 1 && !arrivals.has(width));
    const again = once.length ? await sweep.look(width) : null;
    kept.push(
      ...seen.filter(
        (each) => !once.includes(each) || again?.findings.some(({ key }) => key === each.finding.key),
      ),
    );
    open = open.filter((each) => !tried.includes(each));
  }
  for (const span of sweep.view.height || sweep.view.state.hasOwnSize ? [] : kept)
    if (sweep.arrivals.size < MAX_LOADS) await findRealEnds(sweep, span, arrivals);
}

/** One span for each key, with all its stretches. */
export const byKey = (spans: Span[]): Span[] =>
  [...groupBy(spans, ({ finding }) => finding.key).values()].map((some) => ({
    ...some.reduce((a, b) => (b.finding.amount > a.finding.amount ? b : a)),
    widths: joined(some.flatMap(({ widths }) => widths)),
  }));
