// Takes the picture of one state.
import type { Page, ScreenshotOptions } from 'puppeteer-core';
import type { LayoutHandle, Rect } from '../../layout/sample.ts';
import { isFirefox } from '../browser.ts';
import type { RunState } from '../states.ts';
import type { BrowserTab, FirstLoad } from '../tab/tab.ts';

/** In device pixels. Beyond this, Chromium repeats or blanks parts of a picture. */
export const MAX_SIDE = 16_384;

interface PageSize {
  /** Of the whole page, in CSS pixels. What sticks out to the left doesn't count: Firefox can take no picture of it. */
  width: number;
  height: number;
  /** How far a right-to-left page sticks out to the left. */
  left: number;
  pixelRatio: number;
}

export interface Picture {
  png: Uint8Array;
  /** Of the picture, in CSS pixels. It is less than the page where that is past the limit. */
  size: { width: number; height: number };
  page: PageSize;
  overflow: ReturnType<LayoutHandle['overflow']>;
  /** Where the element is that overflows, in the picture. */
  outline?: Rect;
  /** The images and fonts that had not arrived. */
  missing: string[];
  failedSheets: string[];
  /** Why the page was not all there. */
  lacks?: string;
  /** Those that are true. */
  names: string[];
}

/** Runs in the page. */
function sizeOfPage(): PageSize {
  const { documentElement: root, body } = document;
  const { scrollWidth, scrollHeight, clientWidth } = document.scrollingElement ?? root;
  const isRightToLeft = getComputedStyle(body ?? root).direction === 'rtl';
  return {
    width: isRightToLeft ? innerWidth : Math.max(scrollWidth, innerWidth),
    left: isRightToLeft ? scrollWidth - clientWidth : 0,
    height: Math.max(scrollHeight, innerHeight),
    pixelRatio: devicePixelRatio,
  };
}

/** For a picture of more than the viewport, Chromium resizes the page for a moment. Its scripts must not hear of that. */
async function screenshotUnnoticed(page: Page, options: ScreenshotOptions): Promise<Uint8Array> {
  // Firefox resizes nothing, and refuses the option.
  if (isFirefox(page.browser())) return page.screenshot(options);
  if (options.clip) await page.setJavaScriptEnabled(false);
  try {
    return await page.screenshot({ ...options, optimizeForSpeed: true });
  } finally {
    await page.setJavaScriptEnabled(true);
  }
}

export function capture(tab: BrowserTab, state: RunState, first: FirstLoad): Promise<Picture> {
  return tab.run(async (page, { media, askLayout }) => {
    const loaded = await tab.load(state, first);
    const lacks = loaded.outcome !== 'ready' && loaded.outcome !== first.outcome ? loaded.reason : undefined;
    const missing = await tab.bringToRest({ maxHeight: MAX_SIDE, isForPicture: true });
    const measured = await page.evaluate(sizeOfPage);
    const { viewport } = state;
    const overflow =
      measured.width > viewport.width || measured.left || measured.height <= viewport.height
        ? await askLayout('overflow')
        : null;
    // Where the page hides its overflow, no visitor gets to see it. On paper it may be shrunk to fit.
    if (!overflow?.isOfPage && state.emulation.media !== 'print') measured.width = viewport.width;
    const limit = Math.floor(MAX_SIDE / measured.pixelRatio);
    const size = { width: Math.min(measured.width, limit), height: Math.min(measured.height, limit) };
    const definitions = state.isChanged ? (await media.report()).definitions : null;
    const inForce = definitions?.filter(
      ({ status, value }) => status === 'active' && value && value !== 'none',
    );

    tab.awaited = 'the picture';
    const isLarger = size.width !== viewport.width || size.height !== viewport.height;
    const png = await screenshotUnnoticed(page, {
      // Chromium counts from the page's leftmost point, and Firefox from where its viewport starts.
      clip: isLarger ? { x: isFirefox(page.browser()) ? 0 : measured.left, y: 0, ...size } : undefined,
      captureBeyondViewport: isLarger,
    });
    const names = inForce ? [...new Set(inForce.map(({ name }) => name))] : state.names;
    return {
      png,
      size,
      page: measured,
      overflow,
      outline: overflow?.rect,
      missing,
      lacks,
      failedSheets: await tab.failedSheets(),
      names,
    };
  });
}
