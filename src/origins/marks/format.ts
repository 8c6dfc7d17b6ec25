// The marks that the PostCSS and Vite plugins leave in compiled CSS. Both have a form that minifiers and CSS modules keep:
//
//   @media (width < 30em), cmd-1a2b3c4d5e-0 { … }
//   @media cmd-1a2b3c4d5e { @property --cmd-1a2b3c4d5e { …; initial-value: "<MarksData in base64>" } }
//
// An unknown media type never matches. So the first changes no result, and the second registers no property.

export const MARKS_VERSION = 1;

/** Which of the files, and where in it. Marks from the first release have no end. */
export type MarkedRange = [file: number, line: number, column: number, endLine?: number, endColumn?: number];

/** What one run of the compiler was given. */
export interface MarksData {
  version: typeof MARKS_VERSION;
  /** Relative to the project. */
  files: string[];
  definitions: [name: string, query: string, wins: 0 | 1, ...MarkedRange][];
  /** A rule's mark ends in its index here. */
  uses: [query: string, ...MarkedRange][];
  /** The names were compiled before a plugin could see their rules, so those have to be found by their meaning. */
  infer?: 1;
}

export const MARKS_ID_LENGTH = 10;

export const markOfData = (id: string): string => `cmd-${id}`;

export const markOfUse = (id: string, index: number): string => `cmd-${id}-${index}`;

const MARK = /(?:^|,)\s*cmd-([0-9a-f]{10})(?:-(\d+))?(?=\s*(?:,|$))/g;

export const withoutMarks = (query: string): string =>
  query.includes('cmd-') ? query.replace(MARK, '').replace(/^\s*,/, '').trim() : query;

/** The marks of uses in a query list. */
export const marksIn = (query: string): { id: string; index: number }[] =>
  [...query.matchAll(MARK)].flatMap(([, id = '', index]) => (index ? { id, index: Number(index) } : []));

/** The data of each compiled file in a sheet's text, still encoded. */
export const marksDataIn = (text: string): { id: string; encoded: string }[] =>
  [...text.matchAll(/@property --cmd-([0-9a-f]{10})\s*\{[^{}]{0,100}?initial-value:\s*["']([^"']*)/g)].map(
    ([, id = '', encoded = '']) => ({ id, encoded }),
  );
