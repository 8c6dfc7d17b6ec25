// media.audit(): the search, on a page that can be resized but not reloaded.
import { setTimeout as delay } from 'node:timers/promises';
import { featureOf } from '../../features/table.ts';
import type { LayoutHandle } from '../../layout/sample.ts';
import type { Resizable } from '../../layout/search/resizable.ts';
import { Search } from '../../layout/search/search.ts';
import { DEFAULT_WIDTHS, isWidthRange, RANGE_RULE } from '../../layout/search/widths.ts';
import type { Emulation } from '../../report/handle.ts';
import { problemOf } from '../../report/problem-of.ts';
import type { Boundary, LayoutProblem } from '../../report/report.ts';
import type { AuditOptions } from '../api.ts';
import type { Driver } from './driver.ts';

export type AskLayout = <Method extends keyof LayoutHandle>(
  method: Method,
  ...args: Parameters<LayoutHandle[Method]>
) => Promise<Awaited<ReturnType<LayoutHandle[Method]>>>;

interface AuditedPage {
  driver: Driver;
  ask: AskLayout;
  emulation: Emulation;
  boundaries: Boundary[];
}

/** Scripts often wait until the resizing has stopped for this many milliseconds. */
const DEBOUNCE = 350;

async function checkOptions(
  { driver, emulation }: AuditedPage,
  widths: unknown,
  ignore: unknown,
): Promise<void> {
  if (!isWidthRange(widths)) throw new TypeError(`widths must be ${RANGE_RULE}, such as [320, 1920].`);
  if (!Array.isArray(ignore) || ignore.some((each) => typeof each !== 'string'))
    throw new TypeError("ignore must be an array of selectors, such as ['.ticker'].");
  const script = `${JSON.stringify(ignore)}.find((each) => { try { document.querySelector(each) } catch { return true } })`;
  const invalid = await driver.evaluate(driver.page.mainFrame(), script);
  if (typeof invalid === 'string') throw new TypeError(`"${invalid}" in ignore is not a valid selector.`);
  const side = Object.keys(emulation).find((name) => featureOf(name)?.ofViewport);
  if (side)
    throw new Error(
      `audit() resizes the page itself, so it can't run while ${side} is emulated. Clear that first.`,
    );
}

export async function auditPage(
  page: AuditedPage,
  options: AuditOptions,
  timeout: number,
): Promise<LayoutProblem[]> {
  const { widths = DEFAULT_WIDTHS, ignore = [] } = options;
  await checkOptions(page, widths, ignore);
  const { driver, ask, emulation, boundaries } = page;
  const own = await driver.switches.viewport();
  const height = own?.height ?? Number(await driver.evaluate(driver.page.mainFrame(), 'innerHeight'));
  const resize = (width: number): Promise<void> => driver.switches.setViewport({ ...own, width, height });
  const resizable: Resizable = {
    ask: ask as Resizable['ask'],
    arrive: (width) => resize(width).then(() => delay(DEBOUNCE)),
    measure: (wanted) => resize(wanted.width).then(() => ask('measure', wanted)),
  };
  const search = new Search({
    widths: [widths[0], widths[1]],
    ignore,
    boundaries,
    deadline: Date.now() + 4 * timeout,
  });
  const [before] = (await driver.evaluate(driver.page.mainFrame(), '[innerWidth]')) as [number];
  await ask('start');
  try {
    await search.search(resizable, { label: null, emulation, viewport: { width: before, height } });
  } finally {
    await driver.switches.setViewport(own);
    // Positions can be put back only once the page has its size again.
    await ask('measure', { width: before, ignore: ['*'], withColours: false });
    await ask('stop');
  }
  const limits = [...search.leftOut].map((clause) => ({
    ...problemOf('limit', `The search is not whole: ${clause}.`),
    widths: [],
    state: null,
    elements: [],
  }));
  return [...search.found.map(({ problem }) => problem), ...limits];
}
