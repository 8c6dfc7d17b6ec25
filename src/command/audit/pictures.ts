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
}

/** In CSS pixels: how much of the page is shown around the first element, and the most that a picture has. */
const MARGIN = 90;
const MAX_HEIGHT = 460;

async function pictureAt(
  tab: ResizableTab,
  width: number,
  selectors: string[],
): Promise<Omit<Picture, 'name' | 'isBroken'> & { png: Uint8Array }> {
  await tab.measure({ width, ignore: ['*'], withColours: false });
  const rects = await tab.ask('reveal', selectors);
  const [scrolled = 0, screen = 0] = await tab.page.evaluate(() => [scrollY, innerHeight]);
  const { top, bottom } = rects.length ? focusOf(rects as [Rect]) : { top: 0, bottom: MAX_HEIGHT };
  const start = Math.round(Math.min(Math.max(0, top - MARGIN), screen - 2 * MARGIN));
  const height = Math.round(
    Math.min(Math.max(bottom + MARGIN - start, 2 * MARGIN), MAX_HEIGHT, screen - start),
  );
  const png = await tab.page.screenshot({
    clip: { x: 0, y: scrolled + start, width, height },
    captureBeyondViewport: false,
  });
  return {
    png,
    width,
    height,
    outlines: rects.map((rect) => ({ ...rect, top: rect.top - start, bottom: rect.bottom - start })),
  };
}

export async function savePictures(
  tab: ResizableTab,
  { problem, width, soundWidth }: Found,
  folder: Folder,
  stem: string,
): Promise<Picture[]> {
  const pictures: Picture[] = [];
  // A script may have kept something from the widths that the search has passed through.
  await tab.arrive(width);
  for (const each of soundWidth === null ? [width] : [width, soundWidth]) {
    const { png, ...picture } = await pictureAt(tab, each, problem.elements);
    const name = `${stem}-${problem.code}-${each}.png`;
    await folder.savePicture(name, png);
    pictures.push({ ...picture, name, isBroken: each === width });
  }
  return pictures;
}
