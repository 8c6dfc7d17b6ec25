// Takes the picture of one state.
import type { Page } from 'puppeteer-core';
import { EVALUATOR } from '../../automation/attach/scripts.ts';
import { isForcing } from '../../features/emulation.ts';
import { HANDLE_KEY } from '../../report/handle.ts';
import { brief } from '../../report/phrases.ts';
import type { State } from '../../report/report.ts';
import { isFirefox } from '../browser.ts';
import { within } from '../deadline.ts';
import type { Tab } from '../tab.ts';
import { measurePage, type PageSize } from './measure.ts';
import { bringToRest, endVisit, noteObservers, type RestOptions } from './rest.ts';

/** In device pixels. Beyond this, Chromium repeats or blanks parts of a picture. */
export const MAX_SIDE = 16_384;
/** How long images and fonts may take, in milliseconds. */
const MAX_PATIENCE = 10_000;

const KEYS = { evaluator: HANDLE_KEY, observers: `${HANDLE_KEY} observers` };

export interface Picture {
  png: Uint8Array;
  /** Of the picture, in CSS pixels. It is less than the page where that is past the limit. */
  size: { width: number; height: number };
  page: PageSize;
  /** The images and fonts that had not arrived. */
  missing: string[];
  /** Those that are true. */
  names: string[];
}

export interface CaptureOptions {
  /** How long the styles have to be quiet, in milliseconds. */
  moment: number;
  timeout: number;
  /** Whether the state is no longer as the page gave it, so that its names may be wrong. */
  asksNames: boolean;
  hasClosedRoots: boolean;
}

/** For a page that has been read. Whether it has a closed shadow root, or a frame that may have one. */
export async function findsClosedRoots(page: Page): Promise<boolean> {
  const script = `${EVALUATOR}?.view.trees().some(({ root }) => root.mode === 'closed')`;
  return page.frames().length > 1 || (await page.evaluate(script)) === true;
}

const preparedPages = new WeakSet<Page>();

/** A new tab for each state would cost more than the picture does. So one tab forgets each visit. */
async function forgetVisit(page: Page, { address }: Tab): Promise<void> {
  // A document without an origin has no storage.
  await page.evaluate(endVisit).catch(() => {});
  const context = page.browserContext();
  const cookies = (await context.cookies()).filter(({ name }) => name !== address.server?.key.name);
  if (cookies.length) await context.deleteCookie(...cookies);
}

/** A child frame that can't answer is left as it is. */
async function restEveryFrame(page: Page, options: RestOptions): Promise<string[]> {
  // The top document goes first, since it starts its lazy frames.
  const missing = await page.evaluate(bringToRest, options);
  const children = page.frames().filter((frame) => frame.parentFrame() && frame.url());
  const results = children.map((frame) =>
    within(
      options.patience,
      frame.evaluate(bringToRest, options).catch(() => []),
      () => [],
    ),
  );
  return [missing, await Promise.all(results)].flat(2).map((each) => brief(String(each)));
}

/** Loads the target anew in the state, so that scripts which ask only once are right too. */
export function capture(
  tab: Tab,
  state: State,
  { moment, timeout, asksNames, hasClosedRoots }: CaptureOptions,
): Promise<Picture> {
  return tab.run(async (page, { media, prepare }) => {
    tab.awaited = 'the browser to enter the state';
    if (!preparedPages.has(page)) await page.evaluateOnNewDocument(noteObservers, KEYS.observers);
    preparedPages.add(page);
    await forgetVisit(page, tab);
    await prepare(state);
    await tab.load(moment);
    tab.awaited = "the page's sheets to be read";
    // Only these two take the inspector, which is slow to load. The evaluator does the rest by itself.
    if (hasClosedRoots || isForcing(state.emulation)) await media.ready();

    tab.awaited = 'images and fonts';
    const patience = Math.min(MAX_PATIENCE, timeout / 4);
    const missing = await restEveryFrame(page, { keys: KEYS, maxHeight: MAX_SIDE, patience });
    const measured = await page.evaluate(measurePage);
    const limit = Math.floor(MAX_SIDE / measured.pixelRatio);
    const size = { width: Math.min(measured.width, limit), height: Math.min(measured.height, limit) };
    const definitions = asksNames ? (await media.report()).definitions : null;
    const inForce = definitions?.filter(
      ({ status, value }) => status === 'active' && value && value !== 'none',
    );

    tab.awaited = 'the picture';
    const { viewport } = state;
    const isLarger = size.width !== viewport.width || size.height !== viewport.height;
    const inFirefox = isFirefox(page.browser());
    const png = await page.screenshot({
      // Chromium counts from the page's leftmost point, and Firefox from where its viewport starts.
      clip: isLarger ? { x: inFirefox ? 0 : measured.left, y: 0, ...size } : undefined,
      captureBeyondViewport: isLarger,
      // Firefox refuses the option.
      optimizeForSpeed: !inFirefox,
    });
    const names = inForce ? [...new Set(inForce.map(({ name }) => name))] : state.names;
    return { png, size, page: measured, missing, names };
  });
}
