import type { Size } from '../../src/states/sizes.ts';

/** In pixels, as in side-by-side.css: between frames, above each, and the least that one takes with its heading. */
const GAP = 16;
const HEADING = 42;
const LEAST_WIDTH = 130;

/** Below this, text can't be made out, and scrolling is the lesser evil. */
const LEAST_PERCENT = 30;

function heightOfRows(sizes: Size[], scale: number, room: number): number {
  let [above, rowHeight, rowWidth] = [0, 0, 0];
  for (const size of sizes) {
    const width = Math.max(LEAST_WIDTH, size.width * scale);
    if (rowWidth + width > room) [above, rowHeight, rowWidth] = [above + rowHeight + GAP, 0, 0];
    rowWidth += width + GAP;
    rowHeight = Math.max(rowHeight, HEADING + size.height * scale);
  }
  return above + rowHeight;
}

/** The largest scale, up to 1, at which the frames fit into the room in rows. All have the same, so that they compare. */
export function scaleToFit(sizes: Size[], room: Size): number {
  let percent = 100;
  const widest = Math.max(1, ...sizes.map(({ width }) => width));
  const scaleAt = (): number => Math.min(percent / 100, room.width / widest);
  while (percent > LEAST_PERCENT && heightOfRows(sizes, scaleAt(), room.width) > room.height) percent--;
  return scaleAt();
}

/** For a frame whose text has to be read: its full size, or what there is room for, and never less than the others. */
export const scaleToRead = ({ width, height }: Size, room: Size, ofOthers: number): number =>
  Math.max(ofOthers, Math.min(1, room.width / width, Math.max(0.75, (room.height - HEADING) / height)));
