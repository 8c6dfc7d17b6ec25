// media.audit(): the search, on a page that can be resized but not reloaded.
import { featureOf } from '../../features/table.ts';
import { layoutProblemOf, sentenceOfUnchecked } from '../../layout/problem/wording.ts';
import type { Ask } from '../../layout/sample.ts';
import { untilReady } from '../../layout/search/ready.ts';
import { type PageFacts, PageSearch } from '../../layout/search/search.ts';
import type { PageRequest, Tab } from '../../layout/search/tab.ts';
import { DEFAULT_WIDTHS, isWidthRange, RANGE_RULE } from '../../layout/search/widths.ts';
import type { Emulation } from '../../report/handle.ts';
import { problemOf } from '../../report/problem-of.ts';
import type { LayoutProblem } from '../../report/report.ts';
import type { AuditOptions } from '../api.ts';
import type { Driver, Removal } from './driver.ts';

interface AuditedPage extends Pick<PageFacts, 'boundaries' | 'styles'> {
  driver: Driver;
  ask: Ask;
  requests(): PageRequest[];
  emulation: Emulation;
}

async function checkSelectors(
  { driver }: AuditedPage,
  name: string,
  selectors: unknown,
  example: string,
): Promise<void> {
  if (!Array.isArray(selectors) || selectors.some((each) => typeof each !== 'string'))
    throw new TypeError(`${name} must be ${example}.`);
  const script = `${JSON.stringify(selectors)}.find((each) => { try { document.querySelector(each) } catch { return true } })`;
  const invalid = await driver.evaluate(driver.page.mainFrame(), script);
  if (typeof invalid === 'string') throw new TypeError(`"${invalid}" in ${name} is not a valid selector.`);
}

const limitOf = (clause: string): LayoutProblem => ({
  ...problemOf('limit', sentenceOfUnchecked(clause)),
  ...{
    id: 'limit',
    widths: [],
    height: null,
    state: null,
    opened: [],
    elements: [],
    cause: null,
    cure: null,
  },
});

export async function auditPage(
  page: AuditedPage,
  options: AuditOptions,
  timeout: number,
): Promise<LayoutProblem[]> {
  const { widths = DEFAULT_WIDTHS, ignore = [], open = false } = options;
  const { driver, ask, emulation, boundaries, styles } = page;
  const selectors = typeof open === 'boolean' ? [] : open;
  if (!isWidthRange(widths)) throw new TypeError(`widths must be ${RANGE_RULE}, such as [320, 1920].`);
  await checkSelectors(page, 'ignore', ignore, "an array of selectors, such as ['.ticker']");
  await checkSelectors(page, 'open', selectors, "true, or an array of selectors such as ['#plans']");
  const side = Object.keys(emulation).find((name) => featureOf(name)?.ofViewport);
  if (side)
    throw new Error(
      `audit() resizes the page itself, so it can't run while ${side} is emulated. Clear that first.`,
    );

  const own = await driver.switches.viewport();
  const [width, height] = (await driver.evaluate(driver.page.mainFrame(), '[innerWidth, innerHeight]')) as [
    number,
    number,
  ];
  const size = { width, height };
  let unblock: Removal | null | undefined;
  const tab: Tab = {
    ask,
    // A test may have had the server fail on purpose, and wants to see what the page makes of that.
    requests: () => page.requests().filter(({ status }) => status !== 0 && (status ?? 0) < 500),
    resize: (wanted) => driver.switches.setViewport({ ...own, ...wanted }),
    enter: async () => {},
    async blockWrites() {
      unblock ??= await driver.blockWrites();
      return !!unblock;
    },
  };
  const state = { label: null, emulation, changes: {}, viewport: size };
  const search = new PageSearch(
    tab,
    { states: [state], boundaries, styles, loaded: { state, size, isFresh: false } },
    {
      widths: [widths[0], widths[1]],
      ignore,
      opens: open ? 'all' : 'nothing',
      open: selectors,
      triesTheme: () => false,
      timeout: 4 * timeout,
    },
  );
  const unchecked: string[] = [];
  let problems: LayoutProblem[];
  try {
    const loaded = await untilReady(tab, { limit: timeout / 2 });
    if (loaded.outcome !== 'ready') unchecked.push(loaded.reason);
    const result = await search.run();
    unchecked.push(...result.unchecked);
    problems = result.found.map(layoutProblemOf);
  } finally {
    await driver.switches.setViewport(own);
    const closed = await ask('stop', size).finally(() => unblock?.());
    unchecked.push(
      ...closed.map((name) => `resizing has closed ${name}, so that was not judged at every size`),
    );
  }
  return [...problems, ...unchecked.map(limitOf)];
}
