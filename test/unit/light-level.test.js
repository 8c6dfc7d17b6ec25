import assert from 'node:assert/strict';
import { test } from 'node:test';
import { lightLevelOf } from '../../src/features/light-level.ts';

const LUX = [49, 50, 99, 100, 7999, 8000, 10_000, 10_001];
const levelsAfter = (previous) => LUX.map((lux) => lightLevelOf(lux, previous)).join(' ');

test('a level is entered at one reading and left at another', () => {
  assert.equal(levelsAfter('normal'), 'dim normal normal normal normal normal normal washed');
  assert.equal(levelsAfter('dim'), 'dim dim dim normal normal normal normal washed');
  assert.equal(levelsAfter('washed'), 'dim normal normal normal normal washed washed washed');
});
