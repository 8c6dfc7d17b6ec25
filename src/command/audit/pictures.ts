// The pictures of a problem: where it is worst, the same with its cure, and the nearest width that is sound.
import type { Page } from 'puppeteer-core';
import { focusOf, moved } from '../../layout/page/rects.ts';
import type { Found } from '../../layout/problem/found.ts';
import type { Rect, Size } from '../../layout/sample.ts';
import type { Viewer } from '../../layout/search/viewer.ts';
import { isFirefox } from '../browser.ts';
import type { BrowserTab } from '../tab/tab.ts';

/** Its width is that of the viewport. */
export interface Picture extends Size {
  kind: 'broken' | 'cured' | 'sound';
  png: Uint8Array;
  /** The elements, from the picture's corner. */
  outlines: Rect[];
  /** For a page that scrolls sideways: the part of the picture that lies beyond the viewport of the page at rest. */
  beyond: Rect | null;
}

export type SavedPicture = Omit<Picture, 'png'> & { name: string };

/** In CSS pixels: how much of the page is shown around the first element, and the most that a picture has. */
const MARGIN = 90;
const MAX_HEIGHT = 460;
/** So many widths are tried for the sound picture. */
const MAX_TRIES = 12;

/** Runs in the page. Half of the viewport stays in view. A right-to-left page is scrolled to the left, by a negative amount. */
function scrollSideways(): number {
  const { clientWidth } = document.scrollingElement ?? document.documentElement;
  for (const sign of [1, -1])
    if (!scrollX) scrollTo({ left: sign * Math.floor(clientWidth / 2), behavior: 'instant' });
  return scrollX;
}

/** The first of the widths at which the element is shown, and has nothing else wrong with it. */
async function soundWidthOf({ view, soundWidths, span }: Found, viewer: Viewer): Promise<number | undefined> {
  const selector = span.finding.elements[0]?.selector as string;
  let shown: number | undefined;
  for (const width of soundWidths.slice(0, MAX_TRIES)) {
    const sample = await viewer.measure(view, width);
    if (!sample || !(await viewer.ask('reveal', [selector])).length) continue;
    if (!sample.findings.some(({ elements }) => elements[0]?.selector === selector)) return width;
    shown ??= width;
  }
  return shown;
}

/** The part of the viewport that shows the elements. All of a short window is shown, since its height is the matter. */
function bandOf(rects: Rect[], screen: number, showsAll: boolean): { start: number; height: number } {
  if (showsAll || !rects.length)
    return { start: 0, height: showsAll ? screen : Math.min(screen, MAX_HEIGHT) };
  const { top, bottom } = focusOf(rects as [Rect]);
  const start = Math.round(Math.min(Math.max(0, top - MARGIN), screen - 2 * MARGIN));
  return {
    start,
    height: Math.round(Math.min(Math.max(bottom + MARGIN - start, 2 * MARGIN), MAX_HEIGHT, screen - start)),
  };
}

async function pictureOf(
  kind: Picture['kind'],
  width: number,
  found: Found,
  viewer: Viewer,
  page: () => Promise<Page>,
): Promise<Picture> {
  const {
    view,
    span: { finding },
  } = found;
  const rects = await viewer.ask(
    'reveal',
    finding.elements.slice(0, finding.parts).map(({ selector }) => selector),
  );
  return viewer.limited(async () => {
    const own = await page();
    const shift = kind === 'broken' && finding.code === 'overflow' ? await own.evaluate(scrollSideways) : 0;
    const screen = own.viewport()?.height ?? MAX_HEIGHT;
    const { start, height } = bandOf(
      rects.slice(0, finding.code === 'clipped' ? 2 : 1),
      screen,
      !!view.height,
    );
    const [top = 0, range = 0] = await own.evaluate(() => {
      const { scrollWidth, clientWidth } = document.scrollingElement ?? document.documentElement;
      return [scrollY, getComputedStyle(document.body).direction === 'rtl' ? scrollWidth - clientWidth : 0];
    });
    // Chromium counts from the page's leftmost point, and Firefox from where its viewport starts.
    const x = shift + (isFirefox(own.browser()) ? 0 : range);
    const png = await own.screenshot({
      clip: { x, y: top + start, width, height },
      captureBeyondViewport: false,
    });
    const edge = shift > 0 ? width - shift : 0;
    return {
      ...{ kind, width, height, png },
      outlines: rects.map((rect) => moved(rect, -shift, -start)),
      beyond: shift ? { left: edge, right: edge + Math.abs(shift), top: 0, bottom: height } : null,
    };
  });
}

export async function takePictures(found: Found, viewer: Viewer, tab: BrowserTab): Promise<Picture[]> {
  const {
    view,
    span: { width, finding },
    trial,
  } = found;
  const page = async (): Promise<Page> => (await tab.open()).page;
  viewer.renewDeadline();
  // A script may have kept something from another width.
  if (!(await viewer.measure(view, width))?.findings.some(({ key }) => key === finding.key)) {
    await viewer.arrive(view, width);
    await viewer.measure(view, width);
  }
  const pictures = [await pictureOf('broken', width, found, viewer, page)];
  if (trial) {
    await viewer.ask('applyCures', [trial]);
    await viewer.measure(view, width);
    pictures.push(
      await pictureOf('cured', width, found, viewer, page).finally(() => viewer.ask('applyCures', [])),
    );
  }
  const soundWidth = await soundWidthOf(found, viewer);
  if (soundWidth && (await viewer.measure(view, soundWidth)))
    pictures.push(await pictureOf('sound', soundWidth, found, viewer, page));
  return pictures;
}
