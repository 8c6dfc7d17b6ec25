// What to write in the place of a declaration that causes a fault.

import { type Box, isOutOfFlow } from '../boxes.ts';
import type { Fault } from '../scene.ts';
import type { Suspect } from './cause.ts';

const FIXED_TRACK =
  /(?<![\w(,-]|, )(\d*\.?\d+(?:px|r?em|ch|fr|vw))(?![\w)]*\s*,)|(?<=repeat\(\d+,\s*)(\d*\.?\d+(?:px|r?em|ch|fr))/g;

/** In CSS pixels: a box that is off by no more than this is moved by just so much. */
const MAX_NUDGE = 48;

interface Declared {
  property: string;
  value: string;
  box: Box;
  /** How far the fault goes, in pixels. */
  amount: number;
}

function forWidth({ value, box }: Declared): string[] {
  if (/^(?:img|video|canvas)$/.test(box.tag)) return ['max-width: 100%; height: auto'];
  return [
    ...(value === '100vw' ? ['100%'] : []),
    'max-width: 100%',
    'max-width: 100%; box-sizing: border-box',
    'auto',
    'auto; min-width: 0',
    'max-width: calc(100vw - 2rem)',
    'min-width: fit-content',
  ];
}

/** It keeps its size wherever there is room for that. A positioned box often hangs from a small control. */
function forMinWidth({ value, box }: Declared): string[] {
  const room = isOutOfFlow(box) ? '100vw - 1rem' : '100%';
  return [...(/^[\d.]+(?:px|r?em|ch)$/.test(value) ? [`min(${value}, ${room})`] : []), '0'];
}

const forTracks = ({ value }: Declared): string[] => [
  value.replace(/minmax\((\d[\w.]*),/g, 'minmax(min($1, 100%),').replace(FIXED_TRACK, 'minmax(0, $&)'),
  'repeat(auto-fit, minmax(min(14rem, 100%), 1fr))',
  'minmax(0, 1fr)',
];

function forOffset({ property, box, amount }: Declared): string[] {
  const offset = Number.parseFloat(box.style.getPropertyValue(property));
  const nudges = amount <= MAX_NUDGE ? [1, -1] : [];
  return [
    ...nudges.map((sign) => `${Math.round(offset + sign * (amount + 2))}px`),
    ...(box.position === 'fixed' ? [] : [`auto; ${property === 'left' ? 'right' : 'left'}: 0`, '0', 'auto']),
  ];
}

/** The first row that matches a property counts. What doesn't start with a property's name is a new value for this one. */
const REPLACEMENTS: [RegExp, string[] | ((declared: Declared) => string[])][] = [
  [/^(?:width|inline-size)$/, forWidth],
  [/^min-(?:width|inline-size)$/, forMinWidth],
  [/^(?:height|block-size)$/, ({ property, value }) => [`auto; min-${property}: ${value}`, 'auto']],
  [/^min-/, ['0']],
  [/^max-/, ['none', '100%']],
  [/^(?:white-space|text-wrap)/, ({ value }) => [`white-space: ${value === 'pre' ? 'pre-wrap' : 'normal'}`]],
  [/^grid-(?:template-columns|auto-columns)$/, forTracks],
  [/^grid-auto-flow$/, ['display: flex; flex-wrap: wrap', 'row']],
  [/^flex-(?:wrap|flow)$/, ['flex-wrap: wrap']],
  [/^flex(?:-shrink|-basis)?$/, ['flex-shrink: 1', 'flex-shrink: 1; min-width: 0', 'flex: 0 1 auto']],
  [/^(?:justify-content|align-items|place-)/, ({ value }) => [`safe ${value}`]],
  [/^(?:color|-webkit-text-fill-color)$/, ['inherit']],
  [
    /^(?:margin|padding)$/,
    ({ property }) => [`${property}-inline: 1rem`, `${property}-inline: 0`, `${property}-block: 0`, '0'],
  ],
  [/gap$/, ['column-gap: 1rem', 'column-gap: 0.5rem', '0']],
  [/^(?:margin|padding)-(?:left|right|inline)/, ['1rem', '0.5rem', '0']],
  [/^(?:margin|padding|text-indent|border-spacing)/, ['0']],
  [/^(?:left|right)$/, forOffset],
  [/^(?:top|bottom|inset|table-layout|aspect-ratio|z-index|column)/, ['auto']],
  [/^(?:transform|translate|float)$/, ['none']],
  [/^(?:line-height|letter-spacing)$/, ['normal']],
  [/^overflow/, ['visible']],
  // A bar that is fixed is meant to stay in view.
  [/^position$/, ({ value }) => [value === 'fixed' ? 'sticky' : 'static']],
  [/^opacity$/, ['1']],
  [/^(?:font|flex-direction|display)/, []],
];

/** Lists of declarations, mildest first. None of them hides, cuts or shrinks text. */
export function replacementsOf({ property, value, box }: Suspect, { amount }: Fault): string[] {
  const [, row = ['revert']] = REPLACEMENTS.find(([pattern]) => pattern.test(property)) ?? [];
  const declared = { property, value: value.replace(/\s*!\s*important$/i, ''), box, amount };
  return (Array.isArray(row) ? row : row(declared)).map((each) =>
    /^[\w-]+:/.test(each) ? each : `${property}: ${each}`,
  );
}
