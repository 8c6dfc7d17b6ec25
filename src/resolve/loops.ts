/** The shortest way from `start` back to itself within one loop's members, with `start` at both ends. */
export function loopPath(
  start: string,
  members: readonly string[],
  dependenciesOf: (name: string) => string[],
): string[] {
  const inside = new Set(members);
  const cameFrom = new Map<string, string>();
  const queue = [start];
  for (const name of queue) {
    for (const next of dependenciesOf(name)) {
      if (next === start) {
        const path = [start];
        for (let step: string | undefined = name; step !== undefined; step = cameFrom.get(step))
          path.push(step);
        return path.reverse();
      }
      if (!inside.has(next) || cameFrom.has(next)) continue;
      cameFrom.set(next, name);
      queue.push(next);
    }
  }
  return [start, start];
}
