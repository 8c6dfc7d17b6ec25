import type { Location } from './report.ts';

/** A location of the commands' reports. */
export interface FileLocation extends Location {
  /** Where an editor finds it: a local path or a URL, with the line in that whole file. */
  file?: { path: string; line: number; column: number };
}
