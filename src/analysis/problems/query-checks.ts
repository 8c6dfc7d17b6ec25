import type { QueryList } from '../../query/ast.ts';
import type { Location } from '../../report/report.ts';
import type { Entry, Names } from '../entries.ts';
import type { Facts } from '../facts.ts';

/** A query whose terms are to be checked. */
export interface QueryCheck {
  list: QueryList;
  names: Names;
  location: Location | null;
  /** The name that the list defines, or null for a use. */
  owner: string | null;
  isRule: boolean;
  isMoved?: boolean;
  /** The names in it don't matter, as in a definition that another overrides. */
  lost?: boolean;
  /** A person has typed it to have it explained. */
  typed?: boolean;
  /** No browser evaluates this text, so what only a build understands is no fault in it. */
  beforeBuild?: boolean;
  /** A plain rule with the same content stands in its sheet. */
  hasSameContent?: boolean;
}

export interface CheckContext {
  facts: Facts;
  entries: Entry[];
  /** Whether the definition's sheet is switched off. */
  isDisabled(entry: Entry): boolean;
}

/** A name that has no meaning in one query. */
export interface UndefinedName {
  name: string;
  check: QueryCheck;
  /** It is compared with a value, or written `_name`: only a script can supply that. */
  forScript: boolean;
}
