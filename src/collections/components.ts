interface SearchState<Node> {
  node: Node;
  edges: readonly Node[];
  next: number;
  index: number;
  low: number;
  open: boolean;
}

/**
 * The strongly connected components reachable from `roots`, each after all those that it points to.
 * Tarjan's algorithm on a stack of its own, because a chain of definitions can be deeper than the call stack.
 */
export function components<Node>(roots: Iterable<Node>, edgesOf: (node: Node) => readonly Node[]): Node[][] {
  const result: Node[][] = [];
  const visits = new Map<Node, SearchState<Node>>();
  const path: SearchState<Node>[] = [];
  const unassigned: SearchState<Node>[] = [];

  const enter = (node: Node): void => {
    const visit = { node, edges: edgesOf(node), next: 0, index: visits.size, low: visits.size, open: true };
    visits.set(node, visit);
    path.push(visit);
    unassigned.push(visit);
  };

  for (const root of roots) {
    if (!visits.has(root)) enter(root);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      if (visit.next < visit.edges.length) {
        const target = visit.edges[visit.next++] as Node;
        const seen = visits.get(target);
        if (!seen) enter(target);
        else if (seen.open) visit.low = Math.min(visit.low, seen.index);
        continue;
      }
      path.pop();
      const caller = path.at(-1);
      if (caller) caller.low = Math.min(caller.low, visit.low);
      if (visit.low === visit.index) {
        const members = unassigned.splice(unassigned.lastIndexOf(visit));
        for (const member of members) member.open = false;
        result.push(members.map((member) => member.node));
      }
    }
  }
  return result;
}
