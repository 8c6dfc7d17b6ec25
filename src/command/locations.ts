import { relative, sep } from 'node:path';
import type { Position } from '../query/lines.ts';
import type { Location, Report } from '../report/report.ts';

/** A location of the command's reports. */
export interface FileLocation extends Location {
  /** Where an editor finds it: a local path or a URL, with the line in that whole file. */
  file?: Position & { path: string };
}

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
