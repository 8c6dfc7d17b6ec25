// Lays out a definition's neighbourhood: what reads it above, and what it reads below.
import type { Row } from '../../src/report/snapshot.ts';
import type { NameIndex } from './names.ts';

export interface GraphNode {
  label: string;
  /** Absent for a name that nothing defines, and for the count of those left out. */
  row?: Row;
  kind: 'definition' | 'undefined' | 'more';
  level: number;
  x: number;
  y: number;
  width: number;
}

export interface GraphEdge {
  path: string;
  onLoop: boolean;
}

export const NODE_HEIGHT = 20;
const LEVEL_HEIGHT = 42;
const GAP = 10;
const CHARACTER_WIDTH = 7;
const MAX_LABEL = 26;
const PER_LEVEL = 4;
const LEVELS = 2;
/** A loop is followed further than other names, so that it can be seen to close. */
const LOOP_LEVELS = 7;
/** Room on the right for an edge that leads back up. */
const BEND = 36;

export function layOutGraph(
  centre: Row,
  index: NameIndex,
): { nodes: GraphNode[]; edges: GraphEdge[]; width: number; height: number } {
  const nodes = new Map<Row | string, GraphNode>();
  const levels = new Map<number, GraphNode[]>();
  const targetsOf = (row: Row): (Row | string)[] =>
    row.dependencies.map((name) => index.find(name, row) ?? name);
  const isCyclic = (item: Row | string | undefined): boolean =>
    typeof item === 'object' && item.status === 'cyclic';

  const add = (level: number, items: (Row | string)[]): Row[] => {
    const fresh = [...new Set(items)]
      .filter((item) => !nodes.has(item))
      .sort((a, b) => +isCyclic(b) - +isCyclic(a));
    const shown = fresh.length > PER_LEVEL ? fresh.slice(0, PER_LEVEL - 1) : fresh;
    const create = (name: string, kind: GraphNode['kind'], row?: Row): GraphNode => {
      const label = name.length > MAX_LABEL ? `${name.slice(0, MAX_LABEL - 1)}…` : name;
      return {
        label,
        row,
        kind,
        level,
        x: 0,
        y: 0,
        width: (label.length + (kind === 'more' ? 0 : 2)) * CHARACTER_WIDTH + 14,
      };
    };
    for (const item of shown)
      nodes.set(
        item,
        typeof item === 'string' ? create(item, 'undefined') : create(item.name, 'definition', item),
      );
    const line = shown.map((item) => nodes.get(item) as GraphNode);
    if (shown.length < fresh.length) line.push(create(`${fresh.length - shown.length} more`, 'more'));
    if (line.length) levels.set(level, line);
    return shown.filter((item) => typeof item === 'object');
  };

  let below = add(0, [centre]);
  for (let level = 1; level <= (isCyclic(centre) ? LOOP_LEVELS : LEVELS); level++) {
    below = add(
      level,
      below.flatMap(targetsOf).filter((item) => level <= LEVELS || isCyclic(item)),
    );
  }
  let above = [centre];
  for (let level = -1; level >= -LEVELS; level--)
    above = add(
      level,
      above.flatMap((row) => index.readersOf(row)),
    );

  const widthOf = (line: GraphNode[]): number => line.reduce((sum, node) => sum + node.width + GAP, -GAP);
  const width = Math.max(...[...levels.values()].map(widthOf));
  const top = Math.min(...levels.keys());
  for (const [level, line] of levels) {
    let x = (width - widthOf(line)) / 2 + 1;
    for (const node of line) {
      Object.assign(node, { x, y: (level - top) * LEVEL_HEIGHT + 8 });
      x += node.width + GAP;
    }
  }

  const edges: GraphEdge[] = [];
  for (const from of nodes.values()) {
    for (const target of from.row ? targetsOf(from.row) : []) {
      const to = nodes.get(target);
      if (to)
        edges.push({ path: pathBetween(from, to, width), onLoop: isCyclic(from.row) && isCyclic(to.row) });
    }
  }
  return {
    nodes: [...levels].sort(([a], [b]) => a - b).flatMap(([, line]) => line),
    edges,
    width: width + BEND,
    height: levels.size * LEVEL_HEIGHT,
  };
}

function pathBetween(from: GraphNode, to: GraphNode, width: number): string {
  const middle = (node: GraphNode): number => node.x + node.width / 2;
  const bottom = from.y + NODE_HEIGHT;
  if (to.level === from.level + 1) return `M${middle(from)} ${bottom}L${middle(to)} ${to.y - 1}`;
  if (to.level === from.level && to !== from)
    return `M${middle(from)} ${bottom}C${middle(from)} ${bottom + 18} ${middle(to)} ${bottom + 18} ${middle(to)} ${bottom + 1}`;
  const [start, end] = [from.x + from.width, to.x + to.width + 1];
  if (to === from)
    return `M${start} ${bottom - 5}C${start + BEND} ${bottom + 10} ${start + BEND} ${to.y - 10} ${end} ${to.y + 5}`;
  const side = (Math.abs(to.level - from.level) > 1 ? width : Math.max(start, end)) + BEND;
  return `M${start} ${from.y + NODE_HEIGHT / 2}C${side} ${from.y + NODE_HEIGHT / 2} ${side} ${to.y + NODE_HEIGHT / 2} ${end} ${to.y + NODE_HEIGHT / 2}`;
}
