import assert from 'node:assert/strict';
import { test } from 'node:test';
import { layOutGraph, NODE_HEIGHT } from '../../panel/layout/graph.ts';
import { NameIndex } from '../../panel/layout/names.ts';
import { widthWithin } from '../../panel/layout/widths.ts';
import { findGapsAndOverlaps } from '../../src/states/gaps.ts';
import { ORDINARY } from '../../src/states/ordinary.ts';
import { widthsOf } from '../../src/states/widths.ts';

const row = (name, fields) => ({
  name,
  id: name,
  origin: 'css',
  status: 'active',
  scope: null,
  dependencies: [],
  ...fields,
});
const below = (name, to, includesTo) =>
  row(name, { widths: [{ from: 0, includesFrom: true, to, includesTo }] });
const above = (name, from, includesFrom) =>
  row(name, { widths: [{ from, includesFrom, to: null, includesTo: false }] });
const seamsOf = (...rows) => findGapsAndOverlaps(rows).map(({ kind, from, to }) => [kind, from, to]);

test('breakpoints that meet exactly, or within the customary 0.02 px, have no seam', () => {
  assert.deepEqual(seamsOf(below('--s', 600, false), above('--l', 600, true)), []);
  assert.deepEqual(seamsOf(below('--s', 600, true), above('--l', 600, false)), []);
  assert.deepEqual(seamsOf(below('--s', 767.98, true), above('--l', 768, true)), []);
});

test('a width that both neighbours leave out is a gap, and one that both take in is an overlap', () => {
  assert.deepEqual(seamsOf(below('--s', 600, false), above('--l', 600, false)), [['gap', 600, 600]]);
  assert.deepEqual(seamsOf(below('--s', 600, true), above('--l', 600, true)), [['overlap', 600, 600]]);
  assert.deepEqual(seamsOf(below('--s', 620, true), above('--l', 600, true)), [['overlap', 600, 620]]);
});

test('breakpoints far apart are no neighbours', () => {
  assert.deepEqual(seamsOf(below('--phone', 480, true), above('--desktop', 1024, true)), []);
});

test("a shadow tree's definition finds its own names first, and the document's after them", () => {
  const rows = [
    row('--a'),
    row('--b'),
    row('--a', { scope: '<x-card>' }),
    row('--b', { status: 'overridden' }),
  ];
  const index = new NameIndex(rows);
  assert.equal(index.find('--a'), rows[0]);
  assert.equal(index.find('--a', rows[2]), rows[2]);
  assert.equal(index.find('--b', rows[2]), rows[1]);
});

test('the graph of a name with a thousand readers stays small, and no two nodes overlap', () => {
  const readers = Array.from({ length: 1000 }, (_, number) =>
    row(`--r${number}`, { dependencies: ['--base'] }),
  );
  const base = row('--base', { dependencies: ['--gone', '--r1'] });
  const { nodes, width } = layOutGraph(base, new NameIndex([base, ...readers]));
  assert.deepEqual(
    nodes.map(({ label }) => label),
    ['--r0', '--r2', '--r3', '996 more', '--base', '--gone', '--r1'],
  );
  for (const one of nodes) {
    assert.ok(one.x >= 0 && one.x + one.width <= width);
    const touching = nodes.filter(
      (other) =>
        Math.abs(other.y - one.y) < NODE_HEIGHT &&
        other.x < one.x + one.width &&
        one.x < other.x + other.width,
    );
    assert.deepEqual(touching, [one]);
  }
});

test('the width that a row offers is one that people have, or else one at the boundary', () => {
  for (const [query, width] of [
    ['(width < 30em)', 375],
    ['(min-width: 576px)', 600],
    ['(min-width: 992px)', 1024],
    ['(min-width: 100px)', 320],
    ['(max-width: 19.99em)', 319],
    ['(500px < width < 550px)', 501],
    ['(width < 10px), (width > 1400px)', 1440],
    ['(500.2px < width < 500.8px)', 500.5],
    ['(max-width: 0px)', undefined],
  ])
    assert.equal(widthWithin(widthsOf(query, ORDINARY)), width, query);
});
