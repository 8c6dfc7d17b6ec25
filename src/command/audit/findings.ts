// The problems of all the pages of an audit. One that many pages share is told once, with their list.

import { getOrInsert } from '../../collections/maps.ts';
import { listOfNames } from '../../report/phrases.ts';
import type { LayoutProblem, Problem } from '../../report/report.ts';
import { fails } from '../verdict.ts';
import type { Picture } from './pictures.ts';

export type AuditProblem = Problem & Partial<LayoutProblem> & { isKnown?: boolean };

export interface Shared {
  problem: AuditProblem;
  pages: string[];
  pictures: Picture[];
}

export const keyOf = ({ code, message, widths, state, elements, isKnown }: AuditProblem): string =>
  JSON.stringify(
    widths
      ? [code, state, widths, elements?.[0]?.replace(/:nth-child\(\d+\)/g, ''), isKnown]
      : [message, isKnown],
  );

export class Findings {
  readonly #shared = new Map<string, Shared>();

  get all(): Shared[] {
    return [...this.#shared.values()];
  }

  add(problem: AuditProblem, page: string, pictures: Picture[]): void {
    const { pages } = getOrInsert(this.#shared, keyOf(problem), () => ({
      problem,
      pages: [] as string[],
      pictures,
    }));
    if (!pages.includes(page)) pages.push(page);
  }
}

/** It is told, but is no fault of the layout and fails nothing, as a sheet that could not be read. */
export const isNote = ({ problem }: Shared, failOn: string[]): boolean =>
  !problem.widths && problem.severity !== 'error' && !fails({ ...problem, isKnown: false }, failOn);

export const pagesOf = ({ pages }: Shared): string => listOfNames(pages, 6);
