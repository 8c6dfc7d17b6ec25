// The one notion of "the same problem": between widths, states, pages and runs.

import { hashOf } from '../../collections/hash.ts';

/** What a problem is. Its widths and its amount are only how bad it is. */
export interface Identity {
  code: string;
  /** The landmarks and named parts around its element, and that element, without generated names. */
  place: string[];
}

export const idOf = ({ code, place }: Identity): string => `${code}-${hashOf(place.join(' '))}`;

/** Whether two are the same but for one more named box around the element, as when a wrapper is added. */
export function differByWrapper(a: Identity, b: Identity): boolean {
  const [short, long] = a.place.length < b.place.length ? [a.place, b.place] : [b.place, a.place];
  return (
    a.code === b.code &&
    long
      .slice(0, -1)
      .some(
        (part, index) =>
          /^(?:div|span|section)[.#]/.test(part) && `${long.toSpliced(index, 1)}` === `${short}`,
      )
  );
}
