import assert from 'node:assert/strict';
import { test } from 'node:test';
import { explain } from '../../src/analysis/explain.ts';
import { parseQueryList } from '../../src/query/parse.ts';
import { matches, resolverOf } from '../support/resolving.js';

const holding = ['screen', '(color)'];

/** The nodes of the explanation, parents first. */
function nodesOf(query, css = '') {
  const { resolver } = resolverOf(css, { holding });
  const lookup = {
    context: resolver,
    lookUp: (name) => (resolver.table.has(name) ? { list: resolver.table.get(name)[0].list, lookup } : null),
  };
  const flatten = (node) => [node, ...node.children.flatMap(flatten)];
  return flatten(explain(parseQueryList(query), lookup, (plain) => matches(plain, holding)));
}

const decisiveLeaves = (nodes) =>
  nodes.filter(({ decisive, children }) => decisive && !children.length).map(({ text }) => text);

test('the first false term decides an "and", through the names that lead to it', () => {
  const nodes = nodesOf('(color) and (--a) and (grid)', '@custom-media --a (color) and (hover);');
  assert.deepEqual([nodes[0].value, decisiveLeaves(nodes)], [false, ['(hover)']]);
});

test('every term has a part in a false "or"', () => {
  assert.deepEqual(decisiveLeaves(nodesOf('(grid) or (hover)')), ['(grid)', '(hover)']);
});

test('an undefined name is unknown, also under "not"', () => {
  const [root, name] = nodesOf('not (--a)');
  assert.deepEqual([root.value, name.value, name.note], [null, null, 'not defined']);
});

test('a loop is shown once round', () => {
  const nodes = nodesOf('(--a)', '@custom-media --a (--b); @custom-media --b (--a);');
  assert.deepEqual(
    [nodes.map(({ name }) => name), nodes.at(-1).note],
    [['--a', '--b', '--a'], 'closes the loop'],
  );
});

test('definitions that double give a tree of bounded size', () => {
  const levels = Array.from(
    { length: 40 },
    (_, index) => `@custom-media --n${index + 1} (--n${index}) and (--n${index});`,
  );
  const nodes = nodesOf('(--n40)', `@custom-media --n0 (color); ${levels.join('')}`);
  assert.equal(nodes[0].value, true);
  assert.ok(nodes.length < 500);
});
