// Tries a change on one finding: does it end it, and how much else does it move?

import { builtIn, scrollRangeOf } from '../../../runtime/built-in.ts';
import type { MeasureOptions } from '../../sample.ts';
import { type Box, isInside } from '../boxes.ts';
import { copiesOf, takeWidthsOf } from '../checks/overflow.ts';
import { groupsOf, victimOf } from '../findings.ts';
import { shareOfWindow } from '../loading/status.ts';
import { check, checkAll } from '../measure.ts';
import { heightOf, widthOf } from '../rects.ts';
import type { Fault, Scene } from '../scene.ts';
import { adopt, finishAnimations, rootsOf } from '../tree.ts';

/** The movement of the page is judged by so many of its boxes. */
const MAX_WITNESSES = 120;
/** In CSS pixels: room for about two words. */
const MIN_LINE = 80;

/** Makes a change, and returns what undoes it. */
export type Change = () => () => void;

/** CSS that is worth a trial. With no `selector`, it is for the box and its copies. */
export interface Candidate {
  box: Box;
  selector?: string;
  declarations: string;
  /** The lower, the more likely it is what a developer would write. */
  rank: number;
  isSelfLimiting?: boolean;
}

export interface Outcome {
  /** `hidden`: it is gone only because its content is. `lessens`: its box fits now, and something in that doesn't. */
  result: 'stays' | 'hidden' | 'lessens' | 'ends';
  /** How far the rest of the page has moved on average, in pixels. */
  movement: number;
  /** The largest share of its width that a box nearby has lost beyond what the fault asks for. */
  shrinkage: number;
}

type Options = MeasureOptions & { opened: readonly Element[] };

export class Trial {
  readonly victim: Box;
  readonly #witnesses: Box[];
  readonly #scroller: Element;
  /** The other culprits of an overflow, which would keep the page wide whatever is tried. */
  readonly #rivals: Element[];
  readonly #range: number;
  readonly #stuckOut: boolean;
  readonly #undos: (() => void)[];

  private constructor(
    readonly scene: Scene,
    readonly fault: Fault,
    readonly options: Options,
    readonly keys: string[],
  ) {
    const { boxes, owner } = scene;
    const victim = fault.content?.box ?? fault.subject;
    this.victim = victim;
    const step = Math.ceil(boxes.length / MAX_WITNESSES);
    this.#witnesses = boxes.filter((box, index) => index % step === 0 && !isInside(box, victim));
    this.#scroller = (fault.code === 'overflow' && fault.other?.element) || (boxes[0] as Box).port.element;
    this.#rivals = scene.faults.flatMap(({ code, subject }) =>
      code === 'overflow' &&
      fault.code === code &&
      subject !== victim &&
      !isInside(victim, subject) &&
      !isInside(subject, victim)
        ? copiesOf(subject, boxes)
        : [],
    );
    this.#range = scrollRangeOf(this.#scroller, 'Width');
    this.#stuckOut = this.#sticksOut(0);
    this.#undos = rootsOf(owner).map((root) =>
      adopt(root, '*, ::before, ::after { transition: none !important }'),
    );
  }

  /** Null if the page has no such finding now. Call `end` afterwards. */
  static of(key: string, options: Options): Trial | null {
    const groups = checkAll(options).map((scene) => ({ scene, groups: groupsOf(scene.faults) }));
    const keys = groups.flatMap((each) => [...each.groups.keys()]);
    for (const { scene, groups: faults } of groups) {
      const [fault] = faults.get(key) ?? [];
      if (!fault) continue;
      const trial = new Trial(scene, fault, options, keys);
      // What goes away by itself would be ended by whatever is tried first.
      if (trial.#judge() === 'stays') return trial;
      trial.end();
    }
    return null;
  }

  end(): void {
    // The styles have to be back before transitions are, or the way back would be one.
    this.scene.owner.documentElement.getBoundingClientRect();
    for (const undo of this.#undos) undo();
  }

  run(change: Change): Outcome {
    const undo = change();
    try {
      const result = this.#judge();
      const helps = result === 'ends' || result === 'lessens';
      return { result, movement: helps ? this.#movement() : 0, shrinkage: helps ? this.#shrinkage() : 0 };
    } finally {
      undo();
    }
  }

  /** The keys of all the findings that a change ends. It takes a look at the whole page. */
  endedBy(change: Change): string[] {
    const undo = change();
    try {
      finishAnimations();
      const left = new Set(checkAll(this.options).flatMap(({ faults }) => [...groupsOf(faults).keys()]));
      return this.keys.filter((key) => !left.has(key));
    } finally {
      undo();
    }
  }

  #judge(): Outcome['result'] {
    const { fault, scene, options, victim } = this;
    const { code, content, other } = fault;
    if (!victim.element.getClientRects().length) return 'hidden';
    const undo = takeWidthsOf(this.#rivals);
    const range = scrollRangeOf(this.#scroller, 'Width');
    undo();
    if (range > this.#range) return 'stays';
    if (code === 'overflow' && range) {
      // More culprits may keep the page wide than have been told.
      if (!this.#stuckOut || this.#sticksOut(0)) return 'stays';
      const clips = getComputedStyle(victim.element).overflowX !== 'visible';
      if (!clips && this.#sticksOut(scrollRangeOf(victim.element, 'Width'))) return 'lessens';
    }
    if (other?.position === 'fixed' && code === 'overlap' && !shareOfWindow(other.element)) return 'hidden';
    const only = [victimOf(fault), ...(other && !isInside(victim, other) ? [other.element] : [])];
    const opened = scene.opened.length ? only.slice(0, 1) : [];
    const now = check(scene.owner, { ...options, only, opened });
    const isOfVictim = (box: Box): boolean =>
      content ? box.element === victim.element : isInside(box, now.boxOf(victim.element) ?? box);
    const had = new Set(
      scene.faults
        .flatMap((each) => (each.code !== code && each.content) || [])
        .map(({ node, box }) => node ?? box.element),
    );
    const remains = now.faults.some(
      (each) =>
        each.content &&
        isOfVictim(each.content.box) &&
        !each.isTransparent === !fault.isTransparent &&
        (each.code === code || (!each.isSlight && !had.has(each.content.node ?? each.content.box.element))),
    );
    if (remains) return 'stays';
    const countIn = ({ readable }: Scene): number =>
      readable.filter(({ box, seen }) => seen.length && isOfVictim(box)).length;
    return content && !countIn(now) ? 'hidden' : 'ends';
  }

  /** Whether the victim's box, made wider by so much, reaches past a side of the scroller. */
  #sticksOut(more: number): boolean {
    const { left, right } = this.victim.element.getBoundingClientRect();
    const start = this.fault.other ? this.#scroller.getBoundingClientRect().left : 0;
    return left < start - 1 || right + more > start + builtIn(this.#scroller, 'clientWidth') + 1;
  }

  #shrinkage(): number {
    const { subject, amount } = this.fault;
    const shares = (subject.parent?.children ?? []).slice(0, MAX_WITNESSES).map(({ element, rect }) => {
      const lost = widthOf(rect) - element.getBoundingClientRect().width - amount;
      return lost > 0 ? lost / widthOf(rect) : 0;
    });
    // A line that has become a column of single words is as bad as a box that has lost all its width.
    const { width, height } = this.victim.element.getBoundingClientRect();
    const isColumn =
      height > 2.5 * heightOf(this.victim.rect) && width < MIN_LINE && widthOf(this.victim.rect) > width;
    return Math.max(Number(isColumn), ...shares);
  }

  #movement(): number {
    let sum = 0;
    for (const { element, rect, display } of this.#witnesses) {
      const now = display === 'contents' ? (rect as DOMRect) : element.getBoundingClientRect();
      const sizes =
        Math.abs(now.right - now.left - (rect.right - rect.left)) +
        Math.abs(now.bottom - now.top - (rect.bottom - rect.top));
      sum += Math.min(400, Math.abs(now.left - rect.left) + Math.abs(now.top - rect.top) / 4 + sizes / 2);
    }
    return sum / (this.#witnesses.length || 1);
  }
}

/** The boxes whose styles may have to do with a fault, nearest first. */
export function suspectsOf({ fault, victim }: Trial): Box[] {
  const { subject, other } = fault;
  const around = (box: Box | null | undefined): Box[] => (box ? [box, ...around(box.parent)] : []);
  const within = (box: Box, depth: number): Box[] => {
    const widest = box.children
      .toSorted((a, b) => b.rect.right - b.rect.left - (a.rect.right - a.rect.left))
      .slice(0, 4);
    return depth ? [...widest, ...widest.flatMap((child) => within(child, depth - 1))] : [];
  };
  const beside = (box: Box): Box[] => {
    const siblings = box.parent?.children ?? [];
    const index = siblings.indexOf(box);
    return siblings.slice(Math.max(0, index - 2), index + 3);
  };
  const [own, others] = [around(victim), around(other)];
  const all = [
    victim,
    subject,
    ...others.slice(0, 1),
    ...own,
    ...others,
    ...within(subject, 4).slice(0, 20),
    ...[...own.slice(0, 6), ...others.slice(0, 2)].flatMap(beside),
  ];
  return [...new Set(all)];
}
