import { relative, sep } from 'node:path';
import type { Location, Report } from '../report/report.ts';

/** A path as the user would type it from here. */
export function shownPath(file: string): string {
  const way = relative(process.cwd(), file);
  return way.startsWith(`..${sep}..${sep}`) ? file : way;
}

export type Located = Pick<Report, 'url' | 'problems' | 'definitions' | 'queries' | 'frames'>;

/** All that has a location in one frame's report. */
export const locatedIn = ({ problems, definitions, queries }: Located): { location: Location | null }[] => [
  ...problems,
  ...definitions,
  ...[...definitions, ...queries].flatMap(({ uses }) => uses),
];
