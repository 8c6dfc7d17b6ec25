import { getOrInsert } from '../../collections/maps.ts';

export type Colour = [red: number, green: number, blue: number, alpha: number];

const parsed = new Map<string, Colour>();

/** A computed colour can be in any colour space, and a canvas knows them all. */
function paint(text: string): Colour {
  const context = new OffscreenCanvas(1, 1).getContext('2d') as OffscreenCanvasRenderingContext2D;
  context.fillStyle = text;
  context.fillRect(0, 0, 1, 1);
  const [red = 0, green = 0, blue = 0, alpha = 0] = context.getImageData(0, 0, 1, 1).data;
  return [red, green, blue, alpha / 255];
}

export const colourOf = (text: string): Colour =>
  getOrInsert(parsed, text, () => {
    const [red, green = 0, blue = 0, alpha = 1] =
      /^rgba?\((.*)\)$/.exec(text)?.[1]?.split(',').map(Number) ?? [];
    return red === undefined ? paint(text) : [red, green, blue, alpha];
  });

/** `top` painted on an opaque colour. */
export function over(top: Colour, below: Colour): Colour {
  const alpha = top[3];
  const mix = (index: 0 | 1 | 2): number => top[index] * alpha + below[index] * (1 - alpha);
  return alpha ? [mix(0), mix(1), mix(2), 1] : below;
}

/** The largest difference in one channel, from 0 to 255. */
export const distance = (a: Colour, b: Colour): number =>
  Math.max(Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1]), Math.abs(a[2] - b[2]));

function luminanceOf([red, green, blue]: Colour): number {
  const linear = (channel: number): number => ((channel / 255 + 0.055) / 1.055) ** 2.4;
  return 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue);
}

/** From 1 for equal lightness to 21, as WCAG counts it. */
export function contrastOf(a: Colour, b: Colour): number {
  const ratio = (luminanceOf(a) + 0.05) / (luminanceOf(b) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

export const hexOf = (colour: Colour): string =>
  `#${colour
    .slice(0, 3)
    .map((channel) => Math.round(channel).toString(16).padStart(2, '0'))
    .join('')}`.replace(/^#(.)\1(.)\2(.)\3$/, '#$1$2$3');
