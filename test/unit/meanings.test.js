import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Inference } from '../../src/origins/inference.ts';
import { parseDefinitionQuery, parseQueryList } from '../../src/query/parse.ts';
import { StateSpace } from '../../src/states/space.ts';

const isSame = (one, other) => {
  const space = new StateSpace();
  return space.matching(parseQueryList(one).root) === space.matching(parseQueryList(other).root);
};

test('the spellings that compilers and minifiers choose have one meaning', () => {
  for (const pair of [
    ['(width < 30em)', 'not (min-width: 30em)'],
    ['(width < 30em)', 'not all and (min-width:30rem)'],
    ['(width < 30em)', '(max-width: 29.999em)'],
    ['(max-width: 767.98px)', '(768px > width)'],
    ['(width > 480px)', '(min-width: 480.02px)'],
    ['(30em <= width < 60em)', '(width<60em) and (MIN-WIDTH:30EM)'],
    ['(color), (hover)', '(hover: hover) or (color)'],
    ['(orientation: portrait)', 'not (orientation: landscape)'],
    ['(min-resolution: 192dpi)', '(resolution >= 2x)'],
    ['(min-aspect-ratio: 16 / 8)', '(aspect-ratio>=2)'],
    ['only screen and (color)', 'screen and (color)'],
    ['(prefers-reduced-motion)', '(prefers-reduced-motion: reduce)'],
  ])
    assert.ok(isSame(...pair), pair.join(' and '));
});

test('queries that can give different answers have different meanings', () => {
  for (const pair of [
    ['(width < 30em)', '(width <= 30em)'],
    ['(width < 30em)', '(width < 480px)'],
    ['(width < 480px)', '(max-width: 479px)'],
    ['(width < 30em)', '(height < 30em)'],
    ['screen and (color)', '(color)'],
    ['(pointer: fine)', 'not (pointer: coarse)'],
    ['(dynamic-range: standard)', 'not (dynamic-range: high)'],
  ])
    assert.ok(!isSame(...pair), pair.join(' and '));
});

const DEFINITIONS = {
  '--phone': '(width < 30em)',
  '--small': '(--phone)',
  '--tablet': '(30em <= width < 60em)',
  '--desktop': '(width >= 60em)',
  '--touch': '(hover: none) and (pointer: coarse)',
  '--paper': 'print, (update: none)',
};
const inference = new Inference(
  new Map(Object.entries(DEFINITIONS).map(([name, query]) => [name, { list: parseDefinitionQuery(query) }])),
);
const readingsOf = (query) => inference.readingsOf([parseQueryList(query)]).map(({ text }) => text);

test('a name is found as a whole query, as one term of a longer one, and negated', () => {
  assert.deepEqual(readingsOf('(min-width:30em) and (not (min-width:60em))'), ['(--tablet)']);
  assert.deepEqual(readingsOf('screen and (min-width: 60em)'), ['screen and (--desktop)']);
  assert.deepEqual(readingsOf('(pointer:coarse) and (color) and (hover:none)'), ['(--touch) and (color)']);
  assert.deepEqual(readingsOf('(width>=60em), (grid)'), ['(--desktop), (grid)']);
  assert.deepEqual(readingsOf('print and (color), (update: none) and (color)'), ['(--paper) and (color)']);
  assert.deepEqual(readingsOf('(width < 60em)'), ['not (--desktop)']);
});

test('names with one meaning each get the use', () => {
  assert.deepEqual(readingsOf('not (min-width: 30em)'), ['(--phone)', '(--small)']);
});

test('a part of a name, or its terms in another relation, is no use of it', () => {
  for (const query of ['(hover: none)', '(hover: none) or (pointer: coarse)', '(width >= 61em)', 'print'])
    assert.deepEqual(readingsOf(query), [], query);
});
