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

/** Runs in the page. Half of the viewport stays in view. */
function scrollSideways(): { left: number; right: number } {
  const { clientWidth } = document.scrollingElement ?? document.documentElement;
  scrollTo({ left: Math.floor(clientWidth / 2), behavior: 'instant' });
  return { left: clientWidth - scrollX, right: clientWidth };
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
  { problem, width, soundWidth }: Found,
  folder: Folder,
  stem: string,
): Promise<Picture[]> {
  const pictures: Picture[] = [];
  for (const each of soundWidth === null ? [width] : [width, soundWidth]) {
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
