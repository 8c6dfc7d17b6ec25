// What a visitor sees of the page at its present size.

import { siblingsOf, tagOf } from '../../runtime/built-in.ts';
import type { Extent, Finding, MeasureOptions, Sample } from '../sample.ts';
import { type Box, boxesOf, filledBy, isInside, MAX_BOXES, REPLACED } from './boxes.ts';
import { checkClipping } from './clipped.ts';
import { type Content, contentIn, FAINT, type Fault, Faults, findingsOf } from './content.ts';
import { checkVisibility } from './invisible.ts';
import { hash, kindOf, nameOf, type ShadowOf } from './names.ts';
import { type Overflow, overflowOf } from './overflow.ts';
import { checkOverlap, surfacesOf } from './overlap.ts';
import { checkProtrusion } from './protrusion.ts';
import { heightOf, intersect, isEmpty, widthOf } from './rects.ts';

/** Sound wherever nothing scrolls sideways. */
const FITS = 1;

function findingOf({ pixels, cause, scroller }: Overflow): Finding {
  return {
    code: 'overflow',
    key: `overflow ${kindOf(cause.element)}`,
    elements: [cause, ...(scroller && scroller !== cause ? [scroller] : [])].map(({ element }) =>
      nameOf(element),
    ),
    text: '',
    amount: pixels,
    // An area that scrolls sideways at every width is a board or a timeline.
    needs: [scroller ? [FITS] : []],
  };
}

/** One cause is one problem, so each piece of content keeps its first fault, and none that the overflow explains. */
function withoutEffects(faults: Fault[], overflow: Overflow | null): Fault[] {
  const owners = new Map<Box, Fault>();
  return faults.filter((fault) => {
    const { code, content, other } = fault;
    // A centred row that is too wide also leaves the page at the side to which nobody can scroll.
    if (
      code === 'clipped' &&
      !other &&
      overflow?.cause.parent?.parent &&
      isInside(content.box, overflow.cause)
    )
      return false;
    if (
      code === 'protrusion' &&
      overflow &&
      (isInside(content.box, overflow.cause) || content.rects.some(({ right }) => right > innerWidth))
    )
      return false;
    const first = owners.get(content.owner) ?? fault;
    owners.set(content.owner, first);
    return first.code === code;
  });
}

/** Each block that is shown, by a key that counts hidden siblings too. */
function extentsOf(boxes: Box[], readable: Content[], named: Map<number, Element>): Extent[] {
  const pictures = boxes.filter(
    (box) =>
      REPLACED.test(box.element.localName) && !box.isLeftOut && !isEmpty(intersect(box.rect, box.clip)),
  );
  const filled = filledBy([...readable.flatMap(({ box, seen }) => (seen.length ? box : [])), ...pictures]);
  const keys = new Map<Box | null, number>();
  const indexes = new Map<Element, number>();
  return [...filled]
    .sort((a, b) => a.order - b.order)
    .map((box): Extent => {
      const { element, parent, rect, display } = box;
      if (!indexes.has(element)) siblingsOf(element).forEach((each, index) => void indexes.set(each, index));
      const parentKey = keys.get(parent) ?? 0;
      const key = hash(parentKey, `${tagOf(element)} ${indexes.get(element)}`);
      keys.set(box, key);
      named.set(key, element);
      return [key, parentKey, rect.left, widthOf(rect), !display.startsWith('inline')];
    });
}

const framesIn = (boxes: Box[]): string[] =>
  boxes
    .filter(
      ({ element, rect, isLeftOut }) =>
        element.localName === 'iframe' && !isLeftOut && Math.min(widthOf(rect), heightOf(rect)) > 20,
    )
    .map(
      ({ element }) =>
        `the frame ${(element as HTMLIFrameElement).src.replace(/[?#].*/s, '').slice(0, 100) || nameOf(element).label}`,
    );

/** Measures one document, again and again. */
export class Measurer {
  /** The elements of the extents. */
  readonly named = new Map<number, Element>();
  readonly #given = new Set<number>();

  measure({ ignore, withColours, withExtents }: MeasureOptions, shadowOf: ShadowOf): Sample {
    const boxes = boxesOf(shadowOf, ignore);
    const contents = contentIn(boxes);
    const readable = contents.filter(({ box }) => box.opacity >= FAINT);
    const surfaces = surfacesOf(boxes);
    const faults = new Faults();
    checkClipping(boxes, readable, faults);
    const withoutLogos = readable.filter(({ box }) => box.element.localName !== 'img');
    checkOverlap(withoutLogos, surfaces, faults);
    checkProtrusion(withoutLogos, faults);
    checkVisibility(contents, surfaces, withColours, faults);
    const extents = withExtents ? extentsOf(boxes, readable, this.named) : undefined;
    const overflow = overflowOf(boxes, ignore);

    for (const content of readable) if (!faults.doubtful.has(content)) faults.sound.add(content.key);
    if (!overflow) faults.sound.add(FITS);
    const sound = [...faults.sound].filter((key) => !this.#given.has(key) && this.#given.add(key));
    return {
      findings: [
        ...(overflow ? [findingOf(overflow)] : []),
        ...findingsOf(withoutEffects(faults.all, overflow)),
      ],
      sound,
      extents,
      unseen: [
        ...framesIn(boxes),
        ...(boxes.length < MAX_BOXES ? [] : [`all after the first ${MAX_BOXES} elements`]),
      ],
      hasScripts: document.scripts.length > 0,
    };
  }
}
