import { isPolyfilledName } from '../features/polyfilled.ts';
import { isCustomName, type MediaFeature, type QueryList, type QueryNode } from '../query/ast.ts';
import { brief } from '../report/phrases.ts';
import type { ExplainedTerm } from '../report/report.ts';
import { type Context, compile } from '../resolve/compile.ts';
import { toQuery } from '../resolve/condition.ts';

/** The names of one scope, as an explanation needs them. */
export interface NameLookup {
  context: Context;
  /** The definition in force, with the names that its own query can read. Null if there is none. */
  lookUp(name: string): { list: QueryList | null; lookup: NameLookup; note?: string } | null;
}

// Expansion can double at each level, and a person can read only so much.
const MAX_NODES = 400;
const MAX_NAME_DEPTH = 12;

/** The query as a tree, with each term's value, and with the way to what decides the result marked. */
export function explain(
  list: Pick<QueryList, 'root'>,
  lookup: NameLookup,
  matches: (query: string) => boolean | null,
  /** The name that the list defines, if it does. */
  owner?: string,
): ExplainedTerm {
  let budget = MAX_NODES;

  const visit = (query: QueryNode, scope: NameLookup, path: string[]): ExplainedTerm => {
    budget--;
    const holds = (wanted: boolean): boolean | null =>
      matches(toQuery(compile(query, wanted, scope.context)));
    const value = holds(true) ? true : holds(false) ? false : null;
    const kind = query.kind === 'enclosed' ? 'feature' : query.kind;
    const node: ExplainedTerm = { kind, text: brief(query.text, 200), value, decisive: false, children: [] };

    if (query.kind === 'not') node.children = [visit(query.operand, scope, path)];
    else if ('operands' in query) {
      for (const operand of query.operands) if (budget > 0) node.children.push(visit(operand, scope, path));
      const left = query.operands.length - node.children.length;
      if (left) node.note = `${left} more not shown`;
    } else if (query.kind === 'invalid') node.note = 'malformed, so it counts as "not all"';
    else if (query.kind === 'feature' && isCustomName(query.name)) expand(node, query, scope, path);
    else if (query.kind === 'feature' && isPolyfilledName(query.name) && value !== null) {
      const actual = scope.context.environment.feature(query.name);
      if (actual !== null) node.note = `${query.name} is ${actual}`;
    } else if (value === null) node.note = "this browser doesn't know it";
    return node;
  };

  const expand = (node: ExplainedTerm, feature: MediaFeature, scope: NameLookup, path: string[]): void => {
    const { name } = feature;
    const found = scope.lookUp(name);
    const { value } = scope.context.meaningOf(feature);
    node.kind = 'name';
    node.name = name;
    if (!found) node.note = 'not defined';
    else if (value !== undefined) {
      const mismatch = node.value === null ? ", which can't be compared like this" : '';
      node.note = `${name} is ${brief(JSON.stringify(value))}${mismatch}`;
    } else if (feature.context !== 'boolean') node.note = 'true or false, so it has no value to compare';
    else if (path.includes(name)) node.note = 'closes the loop';
    else {
      if (found.note) node.note = found.note;
      if (!found.list) return;
      if (budget > 0 && path.length < MAX_NAME_DEPTH)
        node.children = [visit(found.list.root, found.lookup, [...path, name])];
      else node.note ??= 'not expanded further';
    }
  };

  const root = visit(list.root, lookup, owner ? [owner] : []);
  markDecisive(root);
  return root;
}

/** One false term decides an `and`, and one true term an `or`. Otherwise all that share the result have a part in it. */
function markDecisive(node: ExplainedTerm): void {
  node.decisive = true;
  const { kind, value, children } = node;
  const agreeing =
    kind === 'and' || kind === 'or' ? children.filter((child) => child.value === value) : children;
  const oneIsEnough = value === (kind === 'or');
  for (const child of oneIsEnough ? agreeing.slice(0, 1) : agreeing) markDecisive(child);
}
