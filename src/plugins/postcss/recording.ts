// What a file holds before the compiler has its turn.
import type { AtRule, Container, Node, Result, Root } from 'postcss';
import { addTo, getOrInsert } from '../../collections/maps.ts';
import { takenFrom } from '../../project/config/tools.ts';
import { definitionsIn } from '../../query/definition.ts';
import { scanRules } from '../../query/scan.ts';
import { type DefinitionFact, unranked } from '../../resolve/definition-fact.ts';
import { rankFiles } from '../../source/ranking.ts';
import { eachAtRule } from './at-rules.ts';
import { isMarked } from './late-marks.ts';
import type { Locations } from './locations.ts';

export interface RecordedUse {
  node: AtRule;
  query: string;
}

/** In the `raws` of a rule that has no `source`: its query before the compiler's turn. */
const AUTHORED = 'customMediaQuery';

const keyOf = ({ source, raws }: AtRule): unknown => source ?? raws[AUTHORED];

export class Recording {
  /** By the rule's `source`, which the rules that a compiler makes of it share. */
  readonly uses = new Map<unknown, RecordedUse>();
  /** Each has its node as its place. One that the compiler passes over has no rank. */
  definitions: DefinitionFact<AtRule>[] = [];
  /** The file has been through the plugin before, as a Svelte component's styles have. */
  isMarked = false;

  /** Also takes a rule that a later plugin has brought in, such as a mixin's. */
  noteLate(node: AtRule): void {
    const { params, source } = node;
    if (isMarked(node)) this.isMarked = true;
    else if (!params.includes('--') || this.uses.has(keyOf(node))) return;
    else if (source) this.uses.set(source, { node, query: params });
    else {
      // A plugin that merges rules makes a new one. It stands for the first that had its query.
      const first = [...this.uses.values()].find(({ query }) => query === params);
      node.raws[AUTHORED] = params;
      getOrInsert(this.uses, params, () => first ?? { node, query: params });
    }
  }
}

/** One file's run through the compiler. */
export interface Run {
  recording: Recording;
  survivors: Map<RecordedUse, AtRule[]>;
  locations: Locations;
  project: string;
  result: Result;
}

export function record(root: Root): Recording {
  const recording = new Recording();
  const nodes: AtRule[] = [];
  eachAtRule(root, (node, name) => {
    if (name === 'media') recording.noteLate(node);
    else if (name === 'custom-media') nodes.push(node);
  });
  recording.definitions = nodes.length ? definitionsOf(root, nodes) : [];
  return recording;
}

/** Writes out the definitions with the blocks and layers around them, and ranks them as a sheet's are. */
function definitionsOf(root: Root, all: AtRule[]): DefinitionFact<AtRule>[] {
  const holders = new Set<unknown>();
  for (const node of all)
    for (let each: Node | undefined = node.parent; each; each = each.parent) holders.add(each);
  const nodeAt = new Map<number, AtRule>();
  let text = '';
  const outline = ({ nodes }: Container): void => {
    for (const node of nodes ?? []) {
      const name = node.type === 'atrule' ? node.name.toLowerCase() : '';
      if (node.type === 'atrule' && name === 'custom-media') {
        nodeAt.set(text.length, node);
        text += `@custom-media ${node.params}${node.nodes ? '{}' : ';'}`;
      } else if (holders.has(node) || name === 'layer') {
        const { params = '', nodes: inner } = node as AtRule;
        text += name ? `@${name} ${params}${inner ? '{' : ';'}` : 'a{';
        outline(node as Container);
        if (inner) text += '}';
      }
    }
  };
  outline(root);

  const rules = scanRules(text);
  // The compiler passes over a definition under a condition, and takes one from a style rule, which a browser wouldn't.
  const definitions = definitionsIn(rules).flatMap((each) => {
    const node = nodeAt.get(each.rule.start);
    const isTaken = each.blocks.every(({ keyword }) => takenFrom(Number.POSITIVE_INFINITY).includes(keyword));
    const invalid =
      (each.invalid ?? 'misplaced') !== 'misplaced' ? each.invalid : isTaken ? null : 'misplaced';
    return node ? unranked({ ...each, invalid }, node) : [];
  });
  return rankFiles([{ definitions, layers: rules }]);
}

/** The recorded definitions, each at the place where it was written. */
export const locatedDefinitions = ({ recording, locations }: Run): DefinitionFact[] =>
  recording.definitions.map((each) => ({ ...each, location: locations.of(each.location) }));

/** The rules that the compiler has made of each use. One that it has left alone is its own survivor. */
export function survivorsIn(root: Root, { uses }: Recording): Map<RecordedUse, AtRule[]> {
  const survivors = new Map<RecordedUse, AtRule[]>();
  if (!uses.size) return survivors;
  eachAtRule(root, (node, name) => {
    const use = name === 'media' && uses.get(keyOf(node));
    if (use) addTo(survivors, use, node);
  });
  return survivors;
}
