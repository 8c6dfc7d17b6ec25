// What a file holds before the compiler has its turn.
import type { AtRule, Container, Node, Result, Root } from 'postcss';
import { addTo, getOrInsert } from '../../collections/maps.ts';
import { POSTCSS_TAKES_FROM } from '../../project/config/compiler.ts';
import { definitionsIn, type WrittenDefinition } from '../../query/definition.ts';
import { scanRules } from '../../query/scan.ts';
import { rank } from '../../resolve/precedence.ts';
import { eachAtRule } from './at-rules.ts';
import type { AuthoredFiles } from './authored.ts';
import { isMarked } from './late-marks.ts';

export interface RecordedDefinition {
  node: AtRule;
  written: WrittenDefinition;
  /** Its place among the definitions of its name, from 0 for the compiler's choice. Null if that passes it over. */
  rank: number | null;
}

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
  definitions: RecordedDefinition[] = [];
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
  files: AuthoredFiles;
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
function definitionsOf(root: Root, all: AtRule[]): RecordedDefinition[] {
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
  const definitions = definitionsIn(rules).map((each): WrittenDefinition => {
    if ((each.invalid ?? 'misplaced') !== 'misplaced') return each;
    const isTaken = each.blocks.every(({ keyword }) => POSTCSS_TAKES_FROM.includes(keyword));
    return { ...each, invalid: isTaken ? null : 'misplaced' };
  });
  const sheet = {
    definitions,
    imports: [],
    media: '',
    disabled: false,
    layer: null,
    allRules: () => rules,
    preludeOf: ({ prelude }: { prelude: string }) => prelude,
  };
  const { placed, table } = rank([sheet], { supports: () => true, pin: () => true });
  return placed.flatMap((each) => {
    const { written } = each;
    const node = nodeAt.get(written.rule.start);
    const place = table.get(written.name)?.indexOf(each) ?? -1;
    return node ? { node, written, rank: place < 0 ? null : place } : [];
  });
}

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
