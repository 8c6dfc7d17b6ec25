// The one wait for a page: until its content is there, and no longer for what never ends.

import { delay } from '../../collections/deadline.ts';
import { withoutQuery } from '../../links/addresses.ts';
import { brief } from '../../report/phrases.ts';
import type { Status } from '../sample.ts';
import type { LoadHints, LoadResult, PageRequest, Tab } from './tab.ts';

/** All in milliseconds. */
const WAIT = {
  poll: 15,
  /** For the document to stand still: where its timers are known, and where they are not. */
  quiet: 40,
  quietUnwatched: 300,
  quietWhenBusy: 600,
  /** For a page that never stands still. */
  restless: 1500,
  /** For timers, counted from the load or the last answer. A spinner or a skeleton earns them longer. */
  timers: { filled: 2000, waiting: 5000, loading: Number.POSITIVE_INFINITY, blank: Number.POSITIVE_INFINITY },
  /** For an answer. */
  data: { filled: 5000, waiting: 15_000, loading: Number.POSITIVE_INFINITY, blank: Number.POSITIVE_INFINITY },
  /** For one whose address says that it stays open. */
  news: 250,
  /** With nothing on its way that we can see. A socket may still bring something. */
  empty: 4000,
  emptyUnneeded: 500,
  /** Beside a spinner. A framework may be rendering, which shows as no request and no timer. */
  spinner: 600,
};

const STAYS_OPEN =
  /poll|stream|events?\b|subscribe|listen|watch|socket|\bsse\b|hmr|comet|signalr|message-bus/i;

const FIRST_LOAD: LoadHints = {
  timerMs: WAIT.timers.filled,
  isRestless: false,
  endless: [],
  isStuck: false,
};

export interface ReadyOptions {
  /** In milliseconds. */
  limit: number;
  hints?: LoadHints;
  /** False where a page with nothing to see is of use all the same, as for a report on its sheets. A styled page with no script may be. */
  needsContent?: boolean | 'unless-static';
  /** The user has said what shows that the page is there, and it has come. */
  isVouchedFor?: boolean;
}

const isOwn = ({ url }: PageRequest, { origin }: Status): boolean => url.startsWith(`${origin}/`);

const pathOf = ({ url }: PageRequest): string => brief(new URL(url).pathname, 120);

function failureOf(request: PageRequest): string {
  return request.status
    ? `${pathOf(request)} was answered with HTTP ${request.status}`
    : `${pathOf(request)} got no answer`;
}

/** The last request for each URL of the page's own origin, where that has failed. */
const failedIn = (requests: PageRequest[], status: Status): PageRequest[] =>
  [...new Map(requests.map((each) => [each.url, each])).values()].filter(
    (each) => isOwn(each, status) && each.status !== undefined && (each.status === 0 || each.status >= 400),
  );

function isWorthWaitingFor(request: PageRequest, status: Status): boolean {
  const age = Date.now() - request.startedAt;
  if (request.kind === 'code') return isOwn(request, status) || age < WAIT.data[status.look];
  const hasContent = status.look === 'filled' || status.look === 'waiting';
  return (
    age < (hasContent && STAYS_OPEN.test(new URL(request.url).pathname) ? WAIT.news : WAIT.data[status.look])
  );
}

/** How long to wait for more once nothing is on its way that we can see. */
function patienceFor(look: Status['look'], needsContent: boolean): number {
  if (look === 'filled') return 0;
  if (look === 'waiting') return WAIT.spinner;
  return needsContent || look === 'loading' ? WAIT.empty : WAIT.emptyUnneeded;
}

export async function untilReady(
  tab: Pick<Tab, 'ask' | 'requests'>,
  options: ReadyOptions,
): Promise<LoadResult> {
  const { hints = FIRST_LOAD, needsContent: needs = true, isVouchedFor = false } = options;
  const start = Date.now();
  const limit = hints.isStuck ? Math.min(options.limit, WAIT.restless) : options.limit;
  /** When something last was on its way, and when the content and the rules last changed. */
  let [busyAt, changedAt, restyledAt] = [start, start, 0];
  let last: Status | undefined;
  /** The slowest answer so far. A busy browser is about as late in telling of a request. */
  let lag = 0;
  for (;;) {
    const askedAt = Date.now();
    const status: Status = await tab.ask('status');
    if (last) lag = Math.max(lag, Date.now() - askedAt);
    if (isVouchedFor || (hints.keepsSpinner && status.look === 'waiting')) status.look = 'filled';
    const needsContent = needs === 'unless-static' ? status.hasScripts || !status.rules : needs;
    const now = Date.now();
    if (last && last.rules !== status.rules) changedAt = restyledAt = now;
    if (last && last.content !== status.content) changedAt = now;
    last = status;
    const requests = tab.requests();
    const open = requests.filter(
      (each) =>
        !each.endedAt &&
        !status.workers.includes(each.url) &&
        !hints.endless.includes(withoutQuery(each.url)),
    );
    const awaited = open.filter((each) => isWorthWaitingFor(each, status));
    const answeredAgo = Math.min(
      status.now - status.loadedAt,
      ...requests.map(({ endedAt = 0 }) => now - endedAt),
    );
    // A page that asks again and again would otherwise earn its timers more time for ever.
    const timersUntil =
      Math.min(status.now - answeredAgo, status.loadedAt + WAIT.data.filled) + WAIT.timers[status.look];
    const hasTimers = status.timers?.some(
      ([time, dueAt]) =>
        dueAt <= timersUntil && time < limit && (status.look !== 'filled' || time <= hints.timerMs),
    );
    const asksForEver =
      status.look === 'filled' &&
      now - start > WAIT.data.filled &&
      awaited.every(({ kind }) => kind === 'data');
    const isBusy = !status.isLoaded || (awaited.length > 0 && !asksForEver) || hasTimers;
    if (isBusy) busyAt = now;

    const failed = failedIn(requests, status);
    const isEmpty = status.look === 'blank' || status.look === 'loading';
    const hasGivenUp = !status.hasScripts || !!status.error || failed.length > 0;
    const patience = hasGivenUp ? 0 : patienceFor(status.look, needsContent);
    const quiet =
      !status.hasScripts || hints.isRestless
        ? 0
        : Math.max(status.timers ? WAIT.quiet : WAIT.quietUnwatched, Math.min(4 * lag, WAIT.quietWhenBusy));
    const isStill = now - Math.max(changedAt, busyAt) >= quiet;
    const isOver = now - start > limit;
    if (isOver || (!isBusy && now - busyAt >= patience && (isStill || now - busyAt > WAIT.restless))) {
      const learned: LoadHints = {
        timerMs: Math.min(hints.timerMs, Math.max(100, status.changedAt - status.loadedAt + 100)),
        isRestless: hints.isRestless || !isStill,
        endless: [
          ...hints.endless,
          ...open.filter((each) => !awaited.includes(each)).map(({ url }) => withoutQuery(url)),
        ],
        isStuck: false,
        keepsSpinner: status.look === 'waiting',
      };
      const reason = reasonOf(status, failed, open, needsContent);
      return reason
        ? {
            outcome: 'not-ready',
            reason,
            isEmpty,
            mayBeSlow: !hasGivenUp,
            hints: { ...learned, isStuck: true },
          }
        : {
            outcome: 'ready',
            hints: options.hints ?? learned,
            changesRules: now - restyledAt < WAIT.quietUnwatched && !isStill,
          };
    }
    await delay(WAIT.poll);
  }
}

/** Why the page is not all there, as a clause. */
function reasonOf(
  status: Status,
  failed: PageRequest[],
  open: PageRequest[],
  needsContent: boolean,
): string | undefined {
  const { look, error } = status;
  const broken = failed.find((each) => !each.status || each.status >= 500);
  if (broken) return failureOf(broken);
  const late = open.find(
    (each) =>
      isOwn(each, status) && (each.kind === 'code' || (look !== 'filled' && !STAYS_OPEN.test(each.url))),
  );
  if (late) return `it is still waiting for ${pathOf(late)}`;
  if (!status.isLoaded) return 'it is still loading';
  if (look === 'filled' || look === 'waiting') return undefined;
  const what = look === 'blank' ? 'it is blank' : 'it still shows that it is loading';
  const missing = failed.find(({ kind }) => kind === 'code') ?? failed[0];
  if (missing && (needsContent || status.hasScripts)) return `${what}, and ${failureOf(missing)}`;
  if (error) return `${what}, and a script has thrown "${brief(error, 160)}"`;
  if (look === 'blank' && !needsContent) return undefined;
  return what;
}
