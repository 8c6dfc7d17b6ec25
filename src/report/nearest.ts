import { distance } from 'fastest-levenshtein';
import { brief } from './phrases.ts';

const lettersOf = (word: string): string => [...word].sort().join('');

/** The words that are a slip of the finger away, or in another letter case. Several if they are equally near. */
function nearestWords(name: string, candidates: Iterable<string>): string[] {
  if (name.length > 200) return [];
  const wanted = name.toLowerCase();
  let best: string[] = [];
  let limit = Math.min(3, Math.floor((name.length - 1) / 3) + (name.length > 5 ? 1 : 0));
  for (const candidate of candidates) {
    if (candidate === name || Math.abs(candidate.length - name.length) > Math.ceil(limit)) continue;
    const word = candidate.toLowerCase();
    let edits = distance(wanted, word);
    // Two swapped letters take two edits, and are likelier than any other slip: every letter of the word is there.
    if (edits === 2 && limit > 0 && lettersOf(word) === lettersOf(wanted)) edits = 0.5;
    if (edits > limit) continue;
    best = edits < limit ? [candidate] : [...best, candidate];
    limit = edits;
  }
  return best;
}

export const nearest = (name: string, candidates: Iterable<string>): string | null =>
  nearestWords(name, candidates)[0] ?? null;

/** " Did you mean …?" if there is a near word, to go at the end of a message. */
export function suggest(word: string, words: Iterable<string>): string {
  const near = [...new Set(nearestWords(word, words))].slice(0, 3);
  return near.length ? ` Did you mean ${near.map((each) => brief(each)).join(' or ')}?` : '';
}
