import type { ProblemCode, Severity } from './problems.ts';

/** Lines and columns count from 1. For a `<style>`, they are within its own text and `url` is the page's. */
export interface Location {
  /** For a file that marks or a token file name, its path in the project. */
  url: string;
  line: number;
  column: number;
  /** Just past the last character. Where only a start is known, as of a whole sheet, the end is the start. */
  endLine: number;
  endColumn: number;
  /** Names a sheet that has no URL of its own, such as `<style #2>`. */
  sheet?: string;
  /** For a `<style>`: which of the document's `<style>` elements it is, from 0. Absent inside a shadow tree. */
  styleIndex?: number;
}

export type Value = boolean | number | string;

export interface Use {
  /** As authored. */
  query: string;
  location: Location | null;
  kind: 'rule' | 'import' | 'sheet' | 'attribute' | 'script';
  /** Set on a compiled rule that forcing can't move, and says why. */
  unforceable?: string;
  /** The rule was compiled, and the name was found in it by its meaning. */
  inferred?: true;
}

/** Where a definition that a build compiled away is known from: marks, a source map or a token file, best first. */
export const BUILT_ORIGINS = ['build', 'source-map', 'tokens'] as const;

export type BuiltOrigin = (typeof BUILT_ORIGINS)[number];

export const isBuiltOrigin = (origin: string): origin is BuiltOrigin =>
  BUILT_ORIGINS.includes(origin as BuiltOrigin);

/** The queries without names that have one meaning. */
export interface Query {
  /** The first of them, as written. */
  query: string;
  /** Null from `lint`, which has no browser to ask. */
  value: boolean | null;
  uses: Use[];
}

/** A file with definitions that the user has named. */
export interface TokenFile {
  url: string;
  text: string;
}

/** One layout of the page. */
export interface Breakpoint {
  /** In CSS pixels. */
  width: number;
  /** The names that are true at that width. */
  names: string[];
}

/** A size and an emulation in which some of the page's rules apply. */
export interface State {
  /** Short, unique among the page's states, the same on every run, and safe as a file name. */
  label: string;
  /** A layout is what an ordinary visitor sees at one width. A variant reaches rules that no layout does. */
  kind: 'layout' | 'variant';
  /** In CSS pixels. */
  viewport: { width: number; height: number };
  /** As `emulate()` takes it. It sets every feature that the page tests, apart from the size. */
  emulation: Record<string, Value>;
  /** The names that are true in it. */
  names: string[];
}

type KeywordFeature =
  | `${'' | 'any-'}${'hover' | 'pointer'}`
  | `prefers-${'color-scheme' | 'contrast' | 'reduced-motion' | 'reduced-transparency' | 'reduced-data'}`
  | `${'' | 'video-'}${'color-gamut' | 'dynamic-range'}`
  | `overflow-${'block' | 'inline'}`
  | ('forced-colors' | 'display-mode' | 'scripting' | 'update' | 'orientation' | 'media')
  | ('device-posture' | 'scan' | 'environment-blending' | 'nav-controls' | 'shape');

type NumericFeature =
  | ('resolution' | 'color' | 'monochrome' | 'color-index' | 'grid' | 'device-width' | 'device-height')
  | `${'horizontal' | 'vertical'}-viewport-segments`;

/** The value of each feature. Null for one that the browser lacks, and for all of them from `lint`. */
export type Environment = Record<'light-level' | 'inverted-colors', string> &
  Record<'width' | 'height', number> &
  Record<KeywordFeature, string | null> &
  Record<NumericFeature, number | null>;

export interface Definition {
  name: string;
  origin: 'css' | 'script' | 'emulation' | BuiltOrigin;
  status: 'active' | 'overridden' | 'inactive' | 'cyclic' | 'invalid';
  /** As written. */
  query: string;
  /** The plain media query that it comes to. */
  resolved: string | null;
  /** Now. Null while it is undefined. */
  value: Value | null;
  emulated: boolean;
  location: Location | null;
  uses: Use[];
  /** Tells this definition from the others of one report, and stays the same while the page restyles. */
  id: string;
  /** The host of the shadow tree that it is defined in, or null for the document. */
  scope: string | null;
  /** The custom names that its query and conditions read. */
  dependencies: string[];
  /** While it is emulated: the value that the page would have without that. */
  pageValue?: Value | null;
  /** No source holds it: it was worked out from a compiled rule. */
  inferred?: boolean;
}

export interface Problem {
  code: ProblemCode;
  severity: Severity;
  message: string;
  names: string[];
  location: Location | null;
  /** How many rules it affects. On `needs-evaluator`, `undefined`, `cycle` and `unforceable`. */
  rules?: number;
  /** On an `unreadable-sheet` that the user's leave would cure: the URL to allow. */
  allow?: string;
  /** On `needs-evaluator`: the page ships the runtime script, so visitors get those rules too. */
  shipsRuntime?: true;
}

/** The declaration without which a layout problem is gone. */
export interface Cause {
  /** As authored, so a shorthand stays one. */
  property: string;
  value: string;
  selector: string;
  /** Null for a `style` attribute, and for a rule that a script has made. */
  location: Location | null;
  /** The media query around it, as authored. */
  query?: string;
  /** For a utility class: its name, and a selector for the element that has it. */
  className?: string;
  element?: string;
}

/** Where a page breaks. Its `names` and `location` are those of the query at whose boundary it starts or ends. */
export interface LayoutProblem extends Problem {
  /** The same at other widths, in other states, on other pages and in later runs. */
  id: string;
  /** The height of the window, if only a short one has it. */
  height: number | null;
  /** Selectors of the controls that were pressed to open it, in their order. */
  opened: string[];
  cause: Cause | null;
  /** CSS that has mended it when it was added after the page's own. */
  cure: string | null;
  /** Inclusive, and as media queries count the width. */
  widths: [from: number, to: number][];
  /** The label of the state that has it, or null for an ordinary visitor. */
  state: string | null;
  /** Selectors that find the elements. ` >>> ` leads into a shadow tree or a frame. */
  elements: string[];
}

/** A width at which some of the page's queries start or stop holding. Names come before plain queries. */
export interface Boundary {
  /** The first whole width of the stretch above it. */
  width: number;
  /** What holds only from there up, and what only below. */
  above: BoundarySide[];
  below: BoundarySide[];
}

export interface BoundarySide {
  /** A name, or a plain query. */
  text: string;
  isName: boolean;
  /** Of the name's definition, or of the query's first use. */
  location: Location | null;
}

export interface Report {
  version: 1;
  url: string;
  environment: Environment;
  definitions: Definition[];
  queries: Query[];
  problems: Problem[];
  frames: Report[];
}

/** One node of a query. A custom name has its definition as its child. */
export interface ExplainedTerm {
  kind: 'and' | 'or' | 'not' | 'name' | 'feature' | 'type' | 'constant' | 'invalid';
  text: string;
  /** Null is unknown. */
  value: boolean | null;
  /** It is on the way from the whole query down to what decides the result. */
  decisive: boolean;
  name?: string;
  note?: string;
  children: ExplainedTerm[];
}

export interface Explanation {
  query: string;
  resolved: string;
  matches: boolean;
  tree: ExplainedTerm;
  problems: Problem[];
}
