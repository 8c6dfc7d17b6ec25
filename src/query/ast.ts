/**
 * A media query as a tree. `not screen and (color)` is `not(and(screen, color))`, so one set of
 * nodes serves both <media-query> and <media-condition>. Each node keeps its text as written.
 */
export type QueryNode = Not | Junction | MediaType | Constant | MediaFeature | GeneralEnclosed | Invalid;

export interface Not {
  kind: 'not';
  text: string;
  operand: QueryNode;
}

export interface Junction {
  kind: 'and' | 'or';
  text: string;
  operands: QueryNode[];
}

export interface MediaType {
  kind: 'type';
  text: string;
  name: string;
}

/** `true` or `false`, as the whole of a definition. */
export interface Constant {
  kind: 'constant';
  text: string;
  value: boolean;
}

export interface MediaFeature {
  kind: 'feature';
  text: string;
  /** In lower case, unless it is a custom name. `_foo` is stored as `--foo`. */
  name: string;
  /** Written `_foo`, which reads script values only. */
  scriptOnly: boolean;
  context: 'boolean' | 'normal' | 'range';
  /** Each reads `name operator value`, whichever way round it was written. */
  comparisons: Comparison[];
}

export type Operator = '=' | '<' | '<=' | '>' | '>=';

export interface Comparison {
  operator: Operator;
  text: string;
  /** A plain number, or the content of an identifier or string. Null for anything else, such as a length. */
  value: number | string | null;
  quoted: boolean;
}

/** Brackets around something that is no condition and no feature. */
export interface GeneralEnclosed {
  kind: 'enclosed';
  text: string;
}

/** A malformed query, which counts as `not all`. */
export interface Invalid {
  kind: 'invalid';
  text: string;
  tooDeep: boolean;
}

export type Term = MediaType | MediaFeature | GeneralEnclosed | Invalid;

export interface QueryList {
  text: string;
  /** The queries of the list, joined as one. */
  root: QueryNode;
  /** The leaves of the tree, in order. */
  terms: Term[];
  /** The custom names that it reads, once each. */
  names: string[];
}

export const isCustomName = (name: string): boolean => name.startsWith('--');
