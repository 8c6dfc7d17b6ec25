import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { loopPath } from '../../src/resolve/loops.ts';
import { runs } from '../support/random.js';
import { resolverOf } from '../support/resolving.js';

const NAMES = Array.from({ length: 9 }, (_, index) => `--n${index}`);
const graphs = fc
  .tuple(...NAMES.map(() => fc.subarray(NAMES, { maxLength: 2 })))
  .map((edges) => new Map(NAMES.map((name, index) => [name, edges[index]])));

function reachedFrom(graph, start) {
  const reached = new Set(graph.get(start));
  for (const name of reached) for (const next of graph.get(name)) reached.add(next);
  return reached;
}

test('loops are the names that reach one another, whichever is asked for first, and each has a true path', () => {
  const property = fc.property(
    graphs,
    fc.shuffledSubarray(NAMES, { minLength: NAMES.length }),
    (graph, order) => {
      const css = [...graph].map(
        ([name, reads]) => `@custom-media ${name} ${reads.map((each) => `(${each})`)};`,
      );
      const { resolver } = resolverOf(css.join(''));
      for (const name of order) {
        resolver.meaningOf({ name, scriptOnly: false });
        const members = resolver.loops.get(name) ?? [];
        const expected = [...reachedFrom(graph, name)].filter((other) => reachedFrom(graph, other).has(name));
        assert.deepEqual(members.toSorted(), expected.sort());
        if (!members.length) continue;
        const path = loopPath(name, members, (each) => graph.get(each));
        assert.deepEqual([path[0], path.at(-1)], [name, name]);
        assert.ok(path.slice(1).every((step, index) => graph.get(path[index]).includes(step)));
      }
    },
  );
  fc.assert(property, runs(1000));
});
