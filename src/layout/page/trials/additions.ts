// The declarations that a page may lack, and that are worth a trial for a fault. None hides, cuts or shrinks text.

import { builtIn, matches } from '../../../runtime/built-in.ts';
import { backdropOf } from '../backdrop.ts';
import { type Box, blockOf, boxesUpTo, isFixedOrSticky, isInside, isOutOfFlow, REPLACED } from '../boxes.ts';
import { contrastOf } from '../colours.ts';
import { heightOf, intersect, widthOf } from '../rects.ts';
import type { Fault } from '../scene.ts';
import { type Candidate, suspectsOf, type Trial } from './trial.ts';
import { uncoverings } from './uncoverings.ts';

/** In CSS pixels. Nobody scrolls in a box that is narrower than the first, and a menu stays the second from an edge. */
const MIN_SCROLLER = 120;
const GUTTER = 8;

/** A box that may have to do with a fault. */
interface Place {
  box: Box;
  trial: Trial;
  fault: Fault;
  /** It is the victim's own box, or the one that sticks out. */
  isNear: boolean;
  /** The victim is in it, and is cut off or covered. */
  holdsVictim: boolean;
}

/** Declarations with their rank. */
type Ranked = [declarations: string, rank: number];

/** It gives what to try on a box, or false where that box is not of its kind. */
type Addition = (place: Place) => Ranked[] | false;

/** A scroller that is taller than the window has its scrollbar out of sight. */
const canScrollSideways = ({ rect }: Box): boolean =>
  widthOf(rect) > MIN_SCROLLER && heightOf(rect) < innerHeight;

const isRow = ({ display, style, children }: Box): boolean =>
  display.endsWith('flex') &&
  style.flexDirection.startsWith('row') &&
  style.flexWrap === 'nowrap' &&
  children.length > 1;

const isWholePage = ({ rect }: Box): boolean =>
  heightOf(rect) >= innerHeight * 0.9 && rect.top + scrollY <= 100;

const ROOM_FOR_WIDTH: Record<string, Addition> = {
  'a table': ({ box }) => box.tag === 'table' && [['display: block; max-width: 100%; overflow-x: auto', 0.5]],

  'the box around a table': ({ box }) =>
    box.children.some(({ tag }) => tag === 'table') && !!box.parent?.parent && [['overflow-x: auto', 0.4]],

  code: ({ box }) =>
    box.tag === 'pre' && [
      ['overflow-x: auto', 0.3],
      ['white-space: pre-wrap; overflow-wrap: anywhere', 0.6],
    ],

  // The columns of the whole page must not be stacked by the way.
  'a row': ({ box }) =>
    isRow(box) &&
    !isWholePage(box) && [
      ['flex-wrap: wrap', 0.4],
      ['flex-wrap: wrap; height: auto', 0.7],
    ],

  'a few columns': ({ box }) =>
    isRow(box) && !isWholePage(box) && box.children.length < 5 && [['flex-direction: column', 1.4]],

  'a grid': ({ box }) => box.display.endsWith('grid') && [['grid-template-columns: minmax(0, 1fr)', 1.2]],

  'an item of a row or a grid': ({ box: { parent, tag }, fault }) =>
    !!parent &&
    tag !== 'button' &&
    /flex|grid/.test(parent.display) &&
    fault.code !== 'overlap' && [
      ['min-width: 0', parent.children.length > 3 ? 1.2 : 0.4],
      ['min-width: 0; max-width: 100%', 1.2],
    ],

  'the box itself': ({ isNear }) =>
    isNear && [
      ['max-width: 100%', 0.5],
      ['white-space: normal', 0.7],
      ['max-width: 100%; box-sizing: border-box', 0.7],
    ],

  // Nobody wants an ordinary word to break in its middle.
  'a long word': ({ box, isNear }) => {
    const text = (isNear && builtIn(box.element as HTMLElement, 'innerText')) || '';
    const rank = /\S{13}/.test(text) ? 0.6 : 1.6;
    return (
      /\S{8}/.test(text) && [
        ['overflow-wrap: anywhere', rank],
        ['white-space: normal; overflow-wrap: anywhere', rank + 0.3],
      ]
    );
  },

  'a label that is squeezed': ({ isNear, fault }) =>
    isNear &&
    fault.code === 'protrusion' && [
      ['white-space: nowrap', 0.5],
      ['flex-shrink: 0', 0.5],
    ],

  'a strip that can scroll': ({ box, isNear, fault }) =>
    isNear &&
    fault.code === 'overflow' &&
    canScrollSideways(box) && [
      ['max-width: 100%; overflow-x: auto', 1.7],
      ['width: auto; overflow-x: auto', 1.8],
    ],

  // A button in a corner and a bar are where they are meant to be.
  'a positioned box': ({ box }) =>
    isOutOfFlow(box) &&
    widthOf(box.rect) > 64 &&
    (box.position !== 'fixed' || box.rect.left < 0 || box.rect.right > innerWidth) && [
      ['left: auto; right: 0', 0.5],
      ['left: 0; right: auto', 0.5],
      ['max-width: calc(100vw - 1rem)', 0.6],
      ['left: 0; right: auto; max-width: calc(100vw - 2rem)', 1],
    ],

  'a menu that hangs over a side of the window': ({ box, trial }) => {
    const { left, right } = box.rect;
    const room = trial.scene.owner.documentElement.clientWidth;
    const shift = Math.round(left < 0 ? GUTTER - left : Math.min(0, room - GUTTER - right));
    return (
      isOutOfFlow(box) &&
      trial.scene.isOpened(box) &&
      box.style.translate === 'none' &&
      right - left <= room - GUTTER &&
      Math.abs(shift) > GUTTER && [[`translate: ${shift}px`, Math.abs(shift) < 100 ? -0.3 : 0.8]]
    );
  },

  // One that is nearly as wide as a phone has no room on either side of its control.
  'a menu in a bar': ({ box, trial }) =>
    box.position === 'absolute' &&
    trial.scene.isOpened(box) &&
    boxesUpTo(box).some(isFixedOrSticky) && [
      [
        `position: fixed; inset: ${Math.round(box.rect.top)}px 0.5rem auto; width: auto; min-width: 0; margin: 0`,
        1.1,
      ],
    ],

  'the box that cuts or fails to hold it': ({ box, fault, holdsVictim }) =>
    holdsVictim &&
    box === fault.other && [
      ['height: auto', 0.8],
      ['min-width: fit-content', 1],
    ],

  'a box that cuts, and could scroll': ({ box, fault, holdsVictim }) =>
    holdsVictim &&
    box === fault.other &&
    fault.code === 'clipped' &&
    (fault.isSideways ? canScrollSideways(box) : widthOf(box.rect) > MIN_SCROLLER) && [
      [`overflow-${fault.isSideways ? 'x' : 'y'}: auto`, 1.5],
    ],
};

const staysInWindow = (box: Box): boolean =>
  isFixedOrSticky(box) ||
  matches(box.element, 'dialog, [role=dialog], [role=menu]') ||
  box.parent?.position === 'fixed' ||
  (isOutOfFlow(box) && (!box.port.scroller.outer || !!box.sticky));

/** These change nothing where there is room, so they need no query. */
const ROOM_FOR_HEIGHT: Record<string, Addition> = {
  'a menu or a dialog that is taller than the window': ({ box }) => {
    const { top, bottom } = box.rect;
    const room = top > GUTTER && top < innerHeight - 80 ? `calc(100dvh - ${Math.ceil(top)}px)` : '100dvh';
    return (
      staysInWindow(box) &&
      (bottom > innerHeight || top < 0) && [
        [`max-height: ${room}; overflow-y: auto`, -0.6],
        [`max-height: ${room}; overflow-y: auto; box-sizing: border-box`, -0.6],
      ]
    );
  },

  'a drawer with more in it than fits': ({ box, fault }) =>
    box.position === 'fixed' &&
    heightOf(box.rect) > innerHeight / 2 &&
    !fault.isSideways && [['overflow-y: auto', -0.7]],
};

function additionsAt(place: Place, distance: number): Candidate[] {
  const { box, fault, holdsVictim } = place;
  const from = (table: Record<string, Addition>): Ranked[] =>
    Object.values(table).flatMap((addition) => addition(place) || []);
  if (box === place.trial.victim.svg)
    return [{ box, declarations: 'overflow: visible', rank: -0.5, isSelfLimiting: true }];
  const wide: Ranked[] = REPLACED.test(box.tag)
    ? [[box.tag === 'iframe' ? 'max-width: 100%' : 'max-width: 100%; height: auto', 0.2]]
    : from(ROOM_FOR_WIDTH);
  const tall = holdsVictim && fault.code === 'clipped' ? from(ROOM_FOR_HEIGHT) : [];
  return [
    ...wide.map(([declarations, rank]) => ({ box, declarations, rank: rank + distance / 50 })),
    ...tall.map(([declarations, rank]) => ({ box, declarations, rank, isSelfLimiting: true })),
  ];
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

/** What the boxes around a culprit can do so that it no longer widens the page. */
function aroundOverflow(trial: Trial, isOfSize: boolean): Candidate[] {
  const { victim } = trial;
  const around = boxesUpTo(victim).slice(1, -2);
  const all: Candidate[] = [];
  // A positioned box passes through a wrapper that is not its containing block.
  const wrapper = around.find(({ inner, port, position }) => inner !== port && position === 'static');
  if (wrapper && isOutOfFlow(victim))
    all.push({ box: wrapper, declarations: 'position: relative', rank: -0.5, isSelfLimiting: true });
  const wide = around.find(({ rect }) => widthOf(rect) >= innerWidth - 17);
  if (wide && !hasContentOutside(wide, trial))
    all.push({ box: wide, declarations: 'overflow-x: clip', rank: isOfSize ? 2 : 0.7 });
  const [parent] = around;
  const isLayer = isOutOfFlow(victim) && REPLACED.test(victim.tag);
  if (parent && canScrollSideways(parent))
    all.push({ box: parent, declarations: 'overflow-x: auto', rank: isLayer ? 0 : 1.9 });
  return all;
}

function forInvisible({ fault, victim }: Trial): Candidate[] {
  if (fault.isTransparent)
    return boxesUpTo(victim).flatMap((box) =>
      Number(box.style.opacity) < 0.1 ? { box, declarations: 'opacity: 1', rank: 0.5 } : [],
    );
  const isOnLight = contrastOf(backdropOf(victim) ?? [255, 255, 255, 1], [0, 0, 0, 1]) > 5;
  return [
    { box: victim, declarations: 'color: inherit', rank: 0.5 },
    { box: victim, declarations: `color: ${isOnLight ? '#222' : '#eee'}`, rank: 1.5 },
  ];
}

/** `isOfSize` says that the cause is a size, which is better mended than cut. */
export function additionsFor(trial: Trial, isOfSize: boolean): Candidate[] {
  const { fault, victim } = trial;
  if (fault.code === 'invisible') return forInvisible(trial);
  const near = [blockOf(victim), fault.subject, fault.content?.owner];
  return [
    ...(fault.code === 'overflow' ? aroundOverflow(trial, isOfSize) : []),
    ...(fault.code === 'overlap' ? uncoverings(trial) : []),
    ...suspectsOf(trial).flatMap((box, distance) => {
      const [isNear, holdsVictim] = [near.includes(box), fault.code !== 'overflow' && isInside(victim, box)];
      return box.parent?.parent || isNear
        ? additionsAt({ box, trial, fault, isNear, holdsVictim }, distance)
        : [];
    }),
  ];
}
