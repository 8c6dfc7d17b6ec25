import assert from 'node:assert/strict';
import { test } from 'node:test';
import { widthsOf } from '../../src/states/widths.ts';

const browser = {
  pixels: (length) => (length.endsWith('px') ? Number.parseFloat(length) : null),
  matches: (query) => ['screen', '(color)'].includes(query),
};

/** In the notation of mathematics: a square bracket includes its end. */
const widths = (query) =>
  widthsOf(query, browser)
    ?.map(
      ({ from, to, includesFrom, includesTo }) =>
        `${includesFrom ? '[' : '('}${from}, ${to ?? '∞'}${includesTo ? ']' : ')'}`,
    )
    .join(' ');

test('each form of a width test gives its interval, with the right ends', () => {
  assert.equal(widths('(min-width: 10px)'), '[10, ∞)');
  assert.equal(widths('(max-width: 10px)'), '[0, 10]');
  assert.equal(widths('(10px < width <= 20px)'), '(10, 20]');
  assert.equal(widths('(width: 10px)'), '[10, 10]');
});

test('intervals join where they touch, and a negation leaves a hole', () => {
  assert.equal(widths('(width < 10px), (10px <= width < 20px)'), '[0, 20)');
  assert.equal(widths('not (width = 10px)'), '[0, 10) (10, ∞)');
});

test('other terms count as they are now', () => {
  assert.equal(widths('screen and (color) and (width > 5px)'), '(5, ∞)');
  assert.equal(widths('print and (width > 5px)'), '');
});

test('a query without a fixed width has no intervals', () => {
  for (const query of ['(color)', '(device-width > 1px)', '(width > 50vh)'])
    assert.equal(widthsOf(query, browser), null);
});
