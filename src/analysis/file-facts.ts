import type { Location } from '../report/report.ts';

/** What only source files have. They have not been built yet, so variables and build functions are no fault. */
export interface FileFacts {
  kind: 'files';
  /**
   * For the `url` of a file, those of the files whose definitions and imports its compiler sees. A file that isn't
   * here sees them all. Files with neither may be left out of a set, and sets may be shared.
   */
  sees: ReadonlyMap<string, ReadonlySet<string>>;
  unknownSources: UnknownSource[];
  /** A file as the user would name it. */
  labelOf(url: string): string;
  /** A sentence on how to make the compiler see the second file when it compiles the first. */
  adviceFor(url: string, other: string): string;
  /** Where another project has a name that this one lacks. */
  definedOutside?(name: string): Location | undefined;
}

/** An import that leads nowhere, or a part of a config that can't be known. It may define names. */
export interface UnknownSource {
  /** A sentence that says which, and what is wrong with it. */
  description: string;
  /** A clause that says what would let it be read, such as "Install it". */
  advice: string;
  location: Location;
  /** Every file gets it. */
  isGlobal: boolean;
}
