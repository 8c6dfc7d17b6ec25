import assert from 'node:assert/strict';
import { test } from 'node:test';
import { FEATURES } from '../../src/features/table.ts';
import { parseQueryList } from '../../src/query/parse.ts';
import { StateSpace } from '../../src/states/space.ts';
import { folderWith } from '../support/command.js';
import { lintFolder } from '../support/lint.js';

const setOf = (query, space = new StateSpace()) => space.matching(parseQueryList(query).root);

test('bounds of one feature are compared as ranges, and not as separate questions', () => {
  const space = new StateSpace();
  for (const [one, other] of [
    ['(width > 10em) and (width > 20em)', '(width > 20em)'],
    ['(width < 10px), (10px <= width < 20px)', '(width < 20px)'],
    ['(color)', '(min-color: 1)'],
    ['(orientation: portrait)', '(max-aspect-ratio: 1/1)'],
    ['(-webkit-min-device-pixel-ratio: 2)', '(min-resolution: 192dpi)'],
    ['(color-gamut: p3) and (color-gamut: srgb)', '(color-gamut: p3)'],
    ['(pointer: coarse) and (any-pointer: coarse)', '(pointer: coarse)'],
    ['(script)', 'not (scripting: none)'],
  ])
    assert.equal(setOf(one, space), setOf(other, space), `${one} and ${other}`);
});

test('a query that contradicts itself holds in no state', () => {
  for (const query of ['(width < 10em) and (width > 20em)', '(hover) and (hover: none)', 'not all'])
    assert.equal(setOf(query), false, query);
  for (const query of ['(width < 100px) and (width > 10em)', '(any-pointer: coarse) and (any-pointer: fine)'])
    assert.equal(typeof setOf(query), 'object', query);
});

test('every row of the table gives a dimension of its own', () => {
  for (const [name, { type, unit, values }] of Object.entries(FEATURES)) {
    const value = values?.[1] ?? `2${unit === 'px' || unit === 'dppx' ? unit : ''}`;
    const { dimension } = setOf(type === 'media-type' ? value : `(${name}: ${value})`);
    assert.equal(dimension, { orientation: 'aspect-ratio' }[name] ?? FEATURES[name].primary ?? name);
  }
});

test('a list of thousands of widths is worked out', () => {
  const list = Array.from({ length: 5000 }, (_, index) => `(width: ${2 * index}px)`).join();
  assert.equal(setOf(list).branches.length, 10_001);
});

test('a query whose states would take too long to list gets a limit, and spares the others', async (t) => {
  const indexes = [...Array(40).keys()];
  const first = indexes.map((index) => `(-moz-a${index})`).join(' or ');
  const pairs = indexes.map((index) => `((-moz-a${index}) and (-moz-b${index}))`).join(' or ');
  const wide = Array.from({ length: 5000 }, (_, index) => `(-moz-c${index})`).join(' and ');
  const css = `@media (${first}) and (${pairs}) {}\n@media ${wide} {}\n@media (--gone) {}`;
  assert.deepEqual((await lintFolder(folderWith(t, { 'a.css': css }))).rows, [
    'a.css:1 limit',
    'a.css:2 limit',
    'a.css:3 undefined --gone',
  ]);
});
