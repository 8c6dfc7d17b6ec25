// A rewritten query carries its authored text, in one more query that never matches:
//
//   not all, (--was: "(hover: hover)")
//
// So the text goes along wherever the page copies the query: in a cloned element, in markup, or in a rule's `cssText`.

const OPENING = ', (--was: "';

/** What would end the string, be escaped by a serializer, or mislead a script that splits rules and lists. */
const UNSAFE = /[^ -~\u00a0-\uffff]|["\\%,;{}]/g;

const REWRITTEN = /(^|, ).*?, \(--was: "([^"]*)"\)/gs;

export const carriesAuthoredText = (text: string): boolean => text.includes(OPENING);

/** A query list, or a `sizes` attribute, that matches as `rewritten` does. */
export const withAuthoredText = (rewritten: string, authored: string): string =>
  `${rewritten}${OPENING}${authored.replace(UNSAFE, (each) => `%${each.charCodeAt(0).toString(16).padStart(2, '0')}`)}")`;

/** Undoes `withAuthoredText`. Any other text comes back as it is. */
export function toAuthoredText(text: string): string {
  if (!carriesAuthoredText(text)) return text;
  return text.replace(
    REWRITTEN,
    (_, comma, encoded: string) =>
      comma + encoded.replace(/%([\da-f]{2})/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16))),
  );
}

/** The same for each `@media` rule in the text of a sheet. */
export const toAuthoredSheet = (text: string): string =>
  carriesAuthoredText(text)
    ? text.replace(/(?<=@media\s)[^{};]+/g, (prelude) => toAuthoredText(prelude))
    : text;
