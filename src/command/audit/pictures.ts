// The two pictures of a problem: where it is worst, and the nearest width that is sound.
import { focusOf } from '../../layout/page/rects.ts';
import type { Rect } from '../../layout/sample.ts';
import type { Found } from '../../layout/search/search.ts';
import type { Folder } from '../output/folder.ts';
import type { ResizableTab } from './resizable-tab.ts';

export interface Picture {
  name: string;
  /** That of the viewport, which the picture spans. */
  width: number;
  height: number;
  isBroken: boolean;
  /** The elements, from the picture's corner. */
  outlines: Rect[];
  /** For a page that scrolls sideways: the part of the picture that lies beyond the viewport of the page at rest. */
  beyond: Rect | null;
}

/** In CSS pixels: how much of the page is shown around the first element, and the most that a picture has. */
const MARGIN = 90;
const MAX_HEIGHT = 460;
/** So many widths are tried for the sound picture. */
const MAX_TRIES = 30;

/** Runs in the page. Half of the viewport stays in view. */
function scrollSideways(): { left: number; right: number } {
  const { clientWidth } = document.scrollingElement ?? document.documentElement;
  scrollTo({ left: Math.floor(clientWidth / 2), behavior: 'instant' });
  return { left: clientWidth - scrollX, right: clientWidth };
}

/** The first of the widths at which the element is shown, and has nothing else wrong with it. */
async function bestOf(tab: ResizableTab, widths: number[], selector: string): Promise<number | undefined> {
  let shown: number | undefined;
  for (const width of widths.slice(0, MAX_TRIES)) {
    const { findings } = await tab.measure({ width, ignore: [], withColours: true });
    if (!(await tab.ask('reveal', [selector])).length) continue;
    if (!findings.some(({ elements }) => elements[0]?.selector === selector)) return width;
    shown ??= width;
  }
  return shown ?? widths[0];
}

async function pictureAt(
  tab: ResizableTab,
  width: number,
  selectors: string[],
  overflows: boolean,
): Promise<Omit<Picture, 'name' | 'isBroken'> & { png: Uint8Array }> {
  await tab.measure({ width, ignore: ['*'], withColours: false });
  const rects = await tab.ask('reveal', selectors);
  const [scrolled = 0, screen = 0] = await tab.page.evaluate(() => [scrollY, innerHeight]);
  const { top, bottom } = rects.length ? focusOf(rects as [Rect]) : { top: 0, bottom: MAX_HEIGHT };
  const start = Math.round(Math.min(Math.max(0, top - MARGIN), screen - 2 * MARGIN));
  const height = Math.round(
    Math.min(Math.max(bottom + MARGIN - start, 2 * MARGIN), MAX_HEIGHT, screen - start),
  );
  const sides = overflows ? await tab.page.evaluate(scrollSideways) : { left: 0, right: 0 };
  const shift = sides.right - sides.left;
  const png = await tab.page.screenshot({
    clip: { x: shift, y: scrolled + start, width, height },
    captureBeyondViewport: false,
  });
  return {
    png,
    width,
    height,
    outlines: rects.map(({ left, top, right, bottom }) => ({
      left: left - shift,
      top: top - start,
      right: right - shift,
      bottom: bottom - start,
    })),
    beyond: shift ? { ...sides, top: 0, bottom: height } : null,
  };
}

export async function savePictures(
  tab: ResizableTab,
  { problem, width, soundWidths }: Found,
  folder: Folder,
  stem: string,
): Promise<Picture[]> {
  const pictures: Picture[] = [];
  const soundWidth = await bestOf(tab, soundWidths, problem.elements[0] as string);
  for (const each of soundWidth === undefined ? [width] : [width, soundWidth]) {
    // A script may have kept something from another width.
    await tab.arrive(each);
    const overflows = each === width && problem.code === 'overflow';
    const { png, ...picture } = await pictureAt(tab, each, problem.elements, overflows);
    const name = `${stem}-${problem.code}-${each}.png`;
    await folder.savePicture(name, png);
    pictures.push({ ...picture, name, isBroken: each === width });
  }
  return pictures;
}
