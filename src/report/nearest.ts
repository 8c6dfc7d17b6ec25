import { distance } from 'fastest-levenshtein';

/** A word in another letter case, or else one that is a slip of the finger away. */
export function nearest(name: string, candidates: Iterable<string>): string | null {
  const wanted = name.toLowerCase();
  let best: string | null = null;
  let limit = Math.min(3, Math.floor((name.length - 1) / 3) + (name.length > 5 ? 1 : 0));
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > limit || name.length > 200) continue;
    const edits = distance(wanted, candidate.toLowerCase());
    if (edits > limit) continue;
    best = candidate;
    limit = edits - 1;
  }
  return best;
}

/** " Did you mean …?" if there is a near word, to go at the end of a message. */
export function suggest(word: string, words: Iterable<string>): string {
  const near = nearest(word, words);
  return near ? ` Did you mean ${near}?` : '';
}
