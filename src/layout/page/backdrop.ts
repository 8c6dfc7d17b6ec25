// The colour behind a box, as far as its ancestors tell.

import type { Background, Box } from './boxes.ts';
import { type Colour, colourOf, over } from './colours.ts';
import { stopsOf } from './paint.ts';
import { documentOf } from './tree.ts';

/** Null in a frame that is clear, and so shows what is behind it. */
export function canvasColourOf(owner: Document): Colour | null {
  if (owner !== document) return null;
  const { colorScheme } = getComputedStyle(owner.documentElement);
  const schemes =
    colorScheme === 'normal'
      ? (owner.querySelector('meta[name=color-scheme]')?.getAttribute('content') ?? '')
      : colorScheme;
  const isDark =
    schemes.includes('dark') &&
    (!schemes.includes('light') || window.matchMedia('(prefers-color-scheme: dark)').matches);
  return isDark ? [18, 18, 18, 1] : [255, 255, 255, 1];
}

/** A background on what is below it. Null for a picture, and for a gradient that is not all of nearly one colour. */
export function paintedOver(style: Background, below: Colour | null): Colour | null {
  const colour = colourOf(style.backgroundColor);
  const plain = colour[3] === 1 ? colour : below && over(colour, below);
  const { backgroundImage } = style;
  if (backgroundImage === 'none') return plain;
  const [first, ...others] = stopsOf(backgroundImage) ?? [];
  const isEven =
    first?.[3] === 1 &&
    others.every((stop) =>
      stop.every((channel, index) => Math.abs(channel - (first[index] ?? 0)) < (index < 3 ? 24 : 0.01)),
    );
  return isEven && style.backgroundSize.startsWith('auto') ? first : null;
}

const backdrops = new WeakMap<Box, Colour | null>();

/** With the box's own background. Null on a picture. */
export function backdropOf(box: Box): Colour | null {
  let backdrop = backdrops.get(box);
  if (backdrop === undefined) {
    backdrop = paintedOver(
      box.background,
      box.parent ? backdropOf(box.parent) : canvasColourOf(documentOf(box.element)),
    );
    backdrops.set(box, backdrop);
  }
  return backdrop;
}
