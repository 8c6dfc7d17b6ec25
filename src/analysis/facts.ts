// What analysis is given. It is plain data, from a live page or from files.
import type { PolyfilledName } from '../features/polyfilled.ts';
import type { QueryList } from '../query/ast.ts';
import type { UnsupportedPlace } from '../query/uses.ts';
import type { Emulation } from '../report/handle.ts';
import { LIMITS } from '../report/limits.ts';
import type { BuiltOrigin, Location, Use } from '../report/report.ts';
import type { ReadFailure } from '../report/sheet-result.ts';
import type { DefinitionFact } from '../resolve/definition-fact.ts';
import type { Override } from '../resolve/resolver.ts';
import type { FileFacts } from './file-facts.ts';

/** The two things that analysis has to ask. `WITHOUT_BROWSER` answers for files. */
export interface QueryTester {
  /** Whether a plain query matches. Null if only a browser could tell. */
  matches(query: string): boolean | null;
  /** Whether a term such as `(hover: none)` can be evaluated. */
  knows(term: string): boolean;
}

/** The definitions of a document, a shadow tree or a project. */
export interface Scope {
  /** The host of a shadow tree. */
  host: string | null;
  parent: Scope | null;
  /** In the order of the cascade. */
  definitions: DefinitionFact[];
}

/** A query somewhere, with names or without. */
export interface Occurrence {
  /** The entries of one `sizes` attribute share this. */
  use: Use;
  list: QueryList;
  scope: Scope;
  /** Its position in the order of the cascade. Without one, order is not reported. */
  order?: number;
  /** The query of the rule, import or sheet around it. */
  parent?: Occurrence | null;
  /** It isn't compiled as a part of its file, so it may get any definition of the project. */
  isMoved?: boolean;
  /** It is in the text, but the browser dropped its rule. */
  dropped?: boolean;
  /** It is already listed: it is in a second copy of a sheet, or one of several rules that a build made of one. */
  repeated?: boolean;
  /** The plain queries of other rules with the very same content. One of them may be what a build made of this. */
  sameContent?: string[];
}

/** The queries of a rule and of those around it, innermost first. */
export function chainOf(occurrence: Occurrence): Occurrence[] {
  const chain = [occurrence];
  for (let each = occurrence.parent; each && chain.length < LIMITS.blockDepth; each = each.parent)
    chain.push(each);
  return chain;
}

/** A custom name where no media query is evaluated. */
export interface UnsupportedUse {
  name: string;
  place: UnsupportedPlace;
  location: Location | null;
}

/** A definition that a build had. Builds that share one share the object. */
export interface BuiltDefinition {
  name: string;
  origin: BuiltOrigin;
  /** As written. */
  query: string;
  /** What it means. Null if nothing tells. */
  list: QueryList | null;
  location: Location | null;
  /** Its meaning was worked out from a compiled rule. */
  inferred: boolean;
}

/** An authored `@media` rule. */
export interface AuthoredRule {
  list: QueryList;
  location: Location | null;
  /** It is in a language with variables and mixins, so its query may not be the whole story. */
  preprocessed: boolean;
  /** Its names were found by their meaning. */
  inferred?: true;
}

/** What one compiled rule was made from. Where that is in doubt, a rule has several of these. */
export interface CompiledRule {
  compiled: Occurrence;
  /** Its own block, and those around that which the compiler folded into its query. */
  chain: AuthoredRule[];
  /** Other blocks whose rules the compiler put into it. */
  merged: AuthoredRule[];
  /** The rule's content as that of its own block and that of the merged ones, where the two can be told apart. */
  contents?: [own: string, merged: string];
  /** The names that the compiler left in its query, or in that of another part of the same split rule. */
  left: ReadonlySet<string>;
}

/** One run of a compiler, as marks, a source map or a token file tell of it. */
export interface Build {
  /** Every definition in its sources. */
  written: BuiltDefinition[];
  /** The definition that each name had. */
  inForce: Map<string, BuiltDefinition>;
  compiledRules: CompiledRule[];
  /** Blocks with custom names that no compiled rule stands for. */
  lost: AuthoredRule[];
  /** The names that its output still defines. */
  kept: ReadonlySet<string>;
}

/** Something that kept the facts from being whole. `location` is the start of the sheet or file. */
export type SheetError = { location: Location | null } & (
  | { kind: 'unreadable'; failure: ReadFailure; isForeign: boolean }
  | { kind: 'unreadable-map'; failure: ReadFailure; href: string }
  | { kind: 'unreadable-marks'; failure: ReadFailure }
  | { kind: 'fault' | 'unreadable-config' | 'unreadable-script' | 'unclosed'; text: string }
  | { kind: 'unemulated'; query: string; place: string }
  | { kind: 'refused' | 'contested' | 'imports' | 'definitions' | 'empty-map' }
);

/** Why marks can't be read when only their first part is there. */
export const MARKS_DATA_MISSING = 'the rules are marked, but the @property rule with their data is missing';

/** What only a live page has. */
export interface PageFacts {
  kind: 'page';
  emulation: Emulation;
  scriptValues: ReadonlyMap<string, Override>;
  /** Without emulation. Null where the browser answers for itself. */
  features: Record<PolyfilledName, string | null>;
  viewport: { width: number; height: number };
  shipsRuntime: boolean;
}

export interface Facts {
  url: string;
  from: PageFacts | FileFacts;
  /** The outermost first. There is at least one. */
  scopes: Scope[];
  occurrences: Occurrence[];
  unsupportedUses: UnsupportedUse[];
  builds: Build[];
  sheetErrors: SheetError[];
}
