// The problems of all the pages of an audit. One that many pages share is told once, with their list.

import type { Found, Part } from '../../layout/problem/found.ts';
import { idOf } from '../../layout/problem/identity.ts';
import { keyOfCause } from '../../layout/search/explain.ts';
import { listOfNames } from '../../report/phrases.ts';
import type { LayoutProblem, Problem } from '../../report/report.ts';
import { fails } from '../verdict.ts';
import type { SavedPicture } from './pictures.ts';

export type AuditProblem = Problem &
  Partial<LayoutProblem> & { isKnown?: boolean; parts?: Omit<Part, 'elements'>[] };

export interface Finding {
  problem: AuditProblem;
  /** Of a layout problem: what a visitor meets, and the query at which it starts. */
  sentences: string[];
  /** The larger, the worse. */
  severity: number;
  pages: string[];
  /** The file of its first page, if that is local. */
  file?: string;
  pictures: SavedPicture[];
}

/** One declaration is one problem wherever it shows. With no cause, two bare elements are the same only by their text. */
export function keyOfFound({ cause, cure, span: { finding }, view, isKnown }: Found): string {
  const isNamed = /[.#]/.test(finding.place.at(-1) ?? '');
  const where = cause?.location?.sheet ? '' : cause?.location?.url.replace(/^https?:\/\/[^/]*/, '');
  const what = cause
    ? [keyOfCause(cause), where]
    : [idOf(finding), view.state.label, isNamed ? '' : finding.text || cure];
  return JSON.stringify([isKnown, ...what]);
}

export const keyOfProblem = ({ message, isKnown }: AuditProblem): string => `${isKnown} ${message}`;

/** It is told, but is no fault of the layout and fails nothing, as a sheet that could not be read. */
export const isNote = ({ problem }: Finding, failOn: string[]): boolean =>
  !problem.widths && problem.severity !== 'error' && !fails({ ...problem, isKnown: false }, failOn);

export const pagesOf = ({ pages }: Finding): string => listOfNames(pages, 6);

/** An error comes first, and what is known last. */
export function worstFirst(all: Finding[]): Finding[] {
  const rankOf = ({ problem, severity, pages }: Finding): number =>
    problem.isKnown
      ? -1
      : (problem.widths ? severity : problem.severity === 'error' ? 1000 : 0) * Math.log2(1 + pages.length);
  return all.toSorted((a, b) => rankOf(b) - rankOf(a));
}
