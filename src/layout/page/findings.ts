// From the faults of single pieces of content to one finding for each subject.

import { groupBy } from '../../collections/maps.ts';
import type { Finding } from '../sample.ts';
import { type Box, boxesUpTo, isInside, isOutOfFlow } from './boxes.ts';
import { isPressable } from './content.ts';
import { kindOf, nameOf, placeOf } from './names.ts';
import type { Fault } from './scene.ts';
import { hostAround } from './tree.ts';

const MAX_NEEDS = 30;
const MAX_VICTIMS = 4;

/** A piece of content keeps its first kind of fault, and none that an overflow explains. */
function withoutEffects(faults: Fault[]): Fault[] {
  const culprits = faults.flatMap(({ code, subject }) =>
    code === 'overflow' && subject.parent?.parent ? subject : [],
  );
  const codes = new Map<Box, string>();
  return faults.filter(({ code, content, other, isSlight }) => {
    if (!content || isSlight) return !isSlight;
    // A menu that hangs from the culprit has a place of its own.
    const isInCulprit = culprits.some(
      (culprit) => isInside(content.box, culprit) && !boxesUpTo(content.box, culprit).some(isOutOfFlow),
    );
    // A centred row that is too wide also leaves the page at the side to which nobody can scroll.
    if (code === 'clipped' && !other && isInCulprit) return false;
    if (
      code === 'protrusion' &&
      (isInCulprit || (culprits.length && content.rects.some(({ right }) => right > innerWidth)))
    )
      return false;
    if (!codes.has(content.owner)) codes.set(content.owner, code);
    return codes.get(content.owner) === code;
  });
}

export function keyOf({
  code,
  subject: { element, path },
  detail,
  isTransparent,
  isSideways,
}: Fault): string {
  const host = hostAround(element);
  const around = `${host ? kindOf(host) : ''} ${placeOf(element).slice(-3, -1)}`;
  return `${code} ${isTransparent ? 'transparent' : code === 'invisible' ? detail : !!isSideways} ${path} ${around} ${kindOf(element)}`;
}

export const victimOf = ({ content, subject }: Fault): Element => (content?.owner ?? subject).element;

/** What is plain goes before what needs a sound width, a control before a text, and then the larger amount. */
const rankOf = ({ needs, content, amount }: Fault): number =>
  (needs.length ? 0 : 2e6) + (content && isPressable(content.owner) ? 1e6 : 0) + amount;

/** By key. The worst fault of each comes first. */
export function groupsOf(faults: Fault[]): Map<string, [Fault, ...Fault[]]> {
  const groups = groupBy(withoutEffects(faults), keyOf);
  for (const group of groups.values()) group.sort((a, b) => rankOf(b) - rankOf(a));
  return groups as Map<string, [Fault, ...Fault[]]>;
}

export function findingOf([key, faults]: [string, [Fault, ...Fault[]]]): Finding {
  const [{ code, content, other, subject, detail, isTransparent }] = faults;
  const [first, ...more] = new Set(faults.map(victimOf)) as Iterable<Element> as [Element, ...Element[]];
  const parts = other && other.element !== first ? [first, other.element] : [first];
  return {
    code,
    key,
    place: placeOf(subject.element),
    elements: [...new Set([...parts, ...more.slice(0, MAX_VICTIMS - 1)])].map(nameOf),
    parts: parts.length,
    text: content?.text ?? '',
    amount: Math.round(Math.max(...faults.map(({ amount }) => amount))),
    count: new Set(faults.map((each) => each.subject)).size,
    detail,
    needs: faults.slice(0, MAX_NEEDS).map(({ needs }) => needs),
    isTransparent,
  };
}
