// The CSS that is worth a trial for a fault. None of it hides, cuts or shrinks text.

import { builtIn, matches } from '../../../runtime/built-in.ts';
import { backdropOf } from '../backdrop.ts';
import { type Box, blockOf, boxesUpTo, isInside, isOutOfFlow, REPLACED } from '../boxes.ts';
import { contrastOf } from '../colours.ts';
import { heightOf, intersect, widthOf } from '../rects.ts';
import type { Fault } from '../scene.ts';
import { isPinned } from '../tree.ts';
import { isFloatingButton, type Suspect } from './cause.ts';
import { suspectsOf, type Trial } from './trial.ts';

const FIXED_TRACK =
  /(?<![\w(,-]|, )(\d*\.?\d+(?:px|r?em|ch|fr|vw))(?![\w)]*\s*,)|(?<=repeat\(\d+,\s*)(\d*\.?\d+(?:px|r?em|ch|fr))/g;

/** In CSS pixels: a box that is off by no more than this is moved by just so much. */
const MAX_NUDGE = 48;

/** Nobody scrolls in a box that is narrower than this. */
const MIN_SCROLLER = 120;

/** What to write in the place of the cause, mildest first. */
export function replacementsOf({ property, value: given, box }: Suspect, { amount }: Fault): string[] {
  const value = given.replace(/\s*!\s*important$/i, '');
  const isWidth = /^(?:width|inline-size)$/.test(property);
  if (isWidth && /^(?:img|video|canvas)$/.test(box.tag)) return ['max-width: 100%; height: auto'];
  if (isWidth)
    return [
      ...(value === '100vw' ? [`${property}: 100%`] : []),
      'max-width: 100%',
      'max-width: 100%; box-sizing: border-box',
      `${property}: auto`,
      `${property}: auto; min-width: 0`,
      'max-width: calc(100vw - 2rem)',
      `min-width: fit-content`,
    ];
  if (/^min-(?:width|inline-size)$/.test(property)) return [`${property}: 0`];
  if (/^(?:height|block-size)$/.test(property))
    return [`${property}: auto; min-${property}: ${value}`, `${property}: auto`];
  if (/^min-/.test(property)) return [`${property}: 0`];
  if (/^max-/.test(property)) return [`${property}: none`, `${property}: 100%`];
  if (/^(?:white-space|text-wrap)/.test(property))
    return [`white-space: ${value === 'pre' ? 'pre-wrap' : 'normal'}`];
  if (/^grid-(?:template-columns|auto-columns)$/.test(property)) {
    const tracks = value
      .replace(/minmax\((\d[\w.]*),/g, 'minmax(min($1, 100%),')
      .replace(FIXED_TRACK, 'minmax(0, $&)');
    return [tracks, 'repeat(auto-fit, minmax(min(14rem, 100%), 1fr))', 'minmax(0, 1fr)'].map(
      (each) => `${property}: ${each}`,
    );
  }
  if (property === 'grid-auto-flow') return ['display: flex; flex-wrap: wrap', 'grid-auto-flow: row'];
  if (/^flex-(?:wrap|flow)$/.test(property)) return ['flex-wrap: wrap'];
  if (/^flex(?:-shrink|-basis)?$/.test(property))
    return ['flex-shrink: 1', 'flex-shrink: 1; min-width: 0', 'flex: 0 1 auto'];
  if (/^(?:justify-content|align-items|place-)/.test(property)) return [`${property}: safe ${value}`];
  if (/^(?:color|-webkit-text-fill-color)$/.test(property)) return [`${property}: inherit`];
  if (/^(?:margin|padding)$/.test(property))
    return [`${property}-inline: 1rem`, `${property}-inline: 0`, `${property}-block: 0`, `${property}: 0`];
  if (/gap$/.test(property)) return ['column-gap: 1rem', 'column-gap: 0.5rem', `${property}: 0`];
  if (/^(?:margin|padding|text-indent|border-spacing)/.test(property)) return [`${property}: 0`];
  if (/^(?:left|right)$/.test(property)) {
    const offset = Number.parseFloat(box.style.getPropertyValue(property));
    const nudges =
      amount <= MAX_NUDGE
        ? [1, -1].map((sign) => `${property}: ${Math.round(offset + sign * (amount + 2))}px`)
        : [];
    return [
      ...nudges,
      `${property}: auto; ${property === 'left' ? 'right' : 'left'}: 0`,
      `${property}: 0`,
      `${property}: auto`,
    ];
  }
  if (/^(?:top|bottom|inset)/.test(property)) return [`${property}: auto`];
  if (/^(?:transform|translate|float)$/.test(property)) return [`${property}: none`];
  if (property === 'line-height' || property === 'letter-spacing') return [`${property}: normal`];
  if (property.startsWith('overflow')) return [`${property}: visible`];
  if (property === 'position') return ['position: static'];
  if (/^(?:table-layout|aspect-ratio|z-index|column)/.test(property)) return [`${property}: auto`];
  if (property === 'opacity') return ['opacity: 1'];
  return /^(?:font|flex-direction)/.test(property) ? [] : [`${property}: revert`];
}

export interface Candidate {
  box: Box;
  selector?: string;
  declarations: string;
  /** The lower, the more likely it is what a developer would write. */
  rank: number;
  isSelfLimiting?: boolean;
}

/** What makes room for content that is too wide. */
function forWidth(box: Box, isNear: boolean, code: string): [string, number][] {
  const { tag, display, style } = box;
  const all: [string, number][] = [];
  if (REPLACED.test(tag))
    return [[tag === 'iframe' ? 'max-width: 100%' : 'max-width: 100%; height: auto', 0.2]];
  if (tag === 'table') all.push(['display: block; max-width: 100%; overflow-x: auto', 0.5]);
  if (tag === 'pre')
    all.push(['overflow-x: auto', 0.3], ['white-space: pre-wrap; overflow-wrap: anywhere', 0.6]);
  if (box.children.some((child) => child.tag === 'table') && box.parent?.parent)
    all.push(['overflow-x: auto', 0.4]);
  if (
    display.endsWith('flex') &&
    style.flexDirection.startsWith('row') &&
    style.flexWrap === 'nowrap' &&
    box.children.length > 1 &&
    // The columns of the whole page must not be stacked by the way.
    (heightOf(box.rect) < innerHeight * 0.9 || box.rect.top + scrollY > 100)
  )
    all.push(
      ['flex-wrap: wrap', 0.4],
      ['flex-wrap: wrap; height: auto', 0.7],
      ['flex-direction: column', 1.6],
    );
  if (display.endsWith('grid')) all.push(['grid-template-columns: minmax(0, 1fr)', 1.2]);
  if (/flex|grid/.test(box.parent?.display ?? '') && code !== 'overlap')
    all.push(
      ['min-width: 0', (box.parent?.children.length ?? 0) > 3 ? 1.2 : 0.4],
      ['min-width: 0; max-width: 100%', 1.2],
    );
  // Nobody wants an ordinary word to break in its middle.
  const breaking = isNear && /\S{13}/.test(builtIn(box.element as HTMLElement, 'innerText') ?? '') ? 0 : 1;
  if (isNear)
    all.push(
      ['max-width: 100%', 0.5],
      ['overflow-wrap: anywhere', 0.6 + breaking],
      ['white-space: normal', 0.7],
      ['white-space: normal; overflow-wrap: anywhere', 0.9 + breaking],
      ['max-width: 100%; box-sizing: border-box', 0.7],
    );
  if (isNear && code === 'protrusion') all.push(['white-space: nowrap', 0.5], ['flex-shrink: 0', 0.5]);
  if (isNear && code === 'overflow')
    all.push(['max-width: 100%; overflow-x: auto', 1.7], ['width: auto; overflow-x: auto', 1.8]);
  if (isOutOfFlow(box))
    all.push(
      ['left: auto; right: 0', 0.5],
      ['left: 0; right: auto', 0.5],
      ['max-width: calc(100vw - 1rem)', 0.6],
      ['left: 0; right: auto; max-width: calc(100vw - 2rem)', 1],
    );
  return all;
}

/** What frees content from under a box. */
function forCover({ fault, victim, scene }: Trial): Candidate[] {
  const { subject: cover, detail } = fault;
  const own = boxesUpTo(victim).filter((box) => !isInside(cover, box));
  const [part, body] = [own.at(-1), scene.boxes.find(({ tag }) => tag === 'body')];
  const all: Candidate[] = [];
  const add = (box: Box | undefined, declarations: string, rank: number): unknown =>
    box && all.push({ box, declarations, rank });
  const raised = own.findLast(isOutOfFlow) ?? (detail === 'clicks' ? own[0] : undefined);
  const highest = Math.max(0, ...boxesUpTo(cover).map(({ style }) => Number(style.zIndex) || 0));
  if (detail !== 'text' && (scene.opened.length || detail === 'clicks'))
    for (const box of [raised, ...own.filter(({ style }) => style.zIndex !== 'auto'), part])
      add(box, `${box?.position === 'static' ? 'position: relative; ' : ''}z-index: ${highest + 1}`, -0.5);
  if (cover.position === 'fixed' && part) {
    const { rect } = cover;
    const [width, height] = [Math.ceil(widthOf(rect)), Math.ceil(heightOf(rect))];
    if (height > innerHeight * 0.8) add(part, `margin-${rect.left < 1 ? 'left' : 'right'}: ${width}px`, 0.2);
    else if (rect.top < innerHeight - rect.bottom)
      for (const box of [part, body]) add(box, `padding-top: ${Math.ceil(rect.bottom)}px`, 0.2);
    else
      for (const box of [boxesUpTo(victim).find(({ tag }) => tag === 'footer'), body, part])
        add(
          box,
          `padding-bottom: ${Math.ceil(innerHeight - rect.top)}px`,
          isFloatingButton(cover) ? -1 : 0.2,
        );
    add(cover, 'position: sticky', 1.4);
  } else if (part && cover.rect.top < part.rect.top) {
    const pixels = Math.ceil(cover.rect.bottom - part.rect.top + Number.parseFloat(part.style.marginTop));
    add(part, `margin-top: ${pixels}px`, 1.5);
  }
  if (cover.position === 'absolute' && !scene.opened.length) {
    const side =
      cover.rect.left + cover.rect.right > victim.rect.left + victim.rect.right - 2 ? 'right' : 'left';
    for (const box of boxesUpTo(victim).slice(0, 4)) {
      const room = side === 'right' ? box.rect.right - cover.rect.left : cover.rect.right - box.rect.left;
      if (room > 0 && room < widthOf((box.parent ?? box).rect) / 2 && box.display !== 'inline')
        add(box, `padding-${side}: ${Math.ceil(room) + 4}px`, -0.3);
    }
  }
  for (const box of [cover, ...own].filter(isOutOfFlow)) add(box, 'position: static', 1.8);
  return all;
}

/** Otherwise all that sticks out of the box is a margin or an ornament, and can be cut. */
function hasContentOutside(box: Box, { scene: { contents, boxes } }: Trial): boolean {
  const rects = [
    ...contents.flatMap((each) => (isInside(each.box, box) ? each.seen : [])),
    ...boxes.flatMap((each) =>
      isInside(each, box) && /^(?:img|video|canvas|iframe)$/.test(each.tag)
        ? intersect(each.rect, each.port.clip)
        : [],
    ),
  ];
  return rects.some(({ left, right }) => left < box.rect.left - 1 || right > box.rect.right + 1);
}

/** `isOfSize` says that the cause is a size, which is better mended than cut. */
export function additionsFor(trial: Trial, isOfSize: boolean): Candidate[] {
  const { fault, victim } = trial;
  if (fault.code === 'invisible') {
    const backdrop = backdropOf(victim) ?? [255, 255, 255, 1];
    const colours = ['inherit', contrastOf(backdrop, [0, 0, 0, 1]) > 5 ? '#222' : '#eee'];
    const all = fault.isTransparent
      ? boxesUpTo(victim).filter(({ style }) => Number(style.opacity) < 0.1)
      : [victim];
    return all.flatMap((box) =>
      (fault.isTransparent ? ['opacity: 1'] : colours.map((colour) => `color: ${colour}`)).map(
        (declarations, index) => ({ box, declarations, rank: 0.5 + index }),
      ),
    );
  }
  const near = [blockOf(victim), fault.subject, fault.content?.owner];
  const all = suspectsOf(trial).flatMap((box, distance): Candidate[] => {
    if (!box.parent?.parent && !near.includes(box)) return [];
    const found = forWidth(box, near.includes(box), fault.code).map(([declarations, rank]) => ({
      box,
      declarations,
      rank: rank + distance / 50,
    }));
    // A menu that is nearly as wide as a phone has no room on either side of its control.
    if (
      box.position === 'absolute' &&
      trial.scene.isOpened(box) &&
      boxesUpTo(box).some(({ element }) => isPinned(element))
    )
      found.push({
        box,
        declarations: `position: fixed; inset: ${Math.round(box.rect.top)}px 0.5rem auto; width: auto; min-width: 0; margin: 0`,
        rank: 1.1,
      });
    if (fault.code === 'overflow' || !isInside(victim, box)) return found;
    const scrollsInWindow =
      box.position === 'fixed' ||
      matches(box.element, 'dialog, [role=dialog], [role=menu]') ||
      box.parent?.position === 'fixed' ||
      box.position === 'sticky' ||
      (isOutOfFlow(box) && (!box.port.scroller.outer || !!box.sticky));
    const room = `max-height: ${box.rect.top > 8 && box.rect.top < innerHeight - 80 ? `calc(100dvh - ${Math.ceil(box.rect.top)}px)` : '100dvh'}`;
    return [
      ...found,
      ...(scrollsInWindow && fault.code === 'clipped' && (box.rect.bottom > innerHeight || box.rect.top < 0)
        ? ['', '; box-sizing: border-box'].map((more) => ({
            box,
            declarations: `${room}; overflow-y: auto${more}`,
            rank: -0.6,
            isSelfLimiting: true,
          }))
        : []),
      ...(box.position === 'fixed' &&
      heightOf(box.rect) > innerHeight / 2 &&
      fault.code === 'clipped' &&
      !fault.isSideways
        ? [{ box, declarations: 'overflow-y: auto', rank: -0.7, isSelfLimiting: true }]
        : []),
      ...(box === fault.other
        ? [
            { box, declarations: 'height: auto', rank: 0.8 },
            { box, declarations: 'min-width: fit-content', rank: 1 },
          ]
        : []),
      ...(box === fault.other && fault.code === 'clipped' && widthOf(box.rect) > MIN_SCROLLER
        ? ['x', 'y'].map((axis) => ({ box, declarations: `overflow-${axis}: auto`, rank: 1.5 }))
        : []),
    ];
  });
  const around = fault.code === 'overflow' ? boxesUpTo(victim).slice(1, -2) : [];
  const wide = around.find(({ rect }) => widthOf(rect) >= innerWidth - 17);
  // A positioned box passes through a wrapper that is not its containing block.
  const wrapper =
    isOutOfFlow(victim) &&
    around.find(({ inner, port, position }) => inner !== port && position === 'static');
  return [
    ...(wrapper
      ? [{ box: wrapper, declarations: 'position: relative', rank: -0.5, isSelfLimiting: true }]
      : []),
    ...(fault.code === 'overlap' ? forCover(trial) : []),
    ...(wide && !hasContentOutside(wide, trial)
      ? [{ box: wide, declarations: 'overflow-x: clip', rank: isOfSize ? 2 : 0.7 }]
      : []),
    ...around.slice(0, 1).map((box) => ({
      box,
      declarations: 'overflow-x: auto',
      rank: isOutOfFlow(victim) && REPLACED.test(victim.tag) ? 0 : 1.9,
    })),
    ...all,
  ];
}
